/** What a finished propagation shows of its own numerics, and of the model's limits. */
import type { AbsorberSettings } from '../../electronic/radial/absorber.js';
import { brief, rounded } from '../../core/numbers.js';
import type { PhotoelectronSpectrum } from '../../observables/photoelectrons/spectrum.js';
import type { Shortfall } from '../../contracts/plan.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';
import type { SaeResults } from './settings.js';

/** The share of the electrons, over `tolerance`, that the two highest l may have held at any time. */
const HIGHEST_L_SHARE = { dipole: 4, photoelectrons: 0.01 };
/** The shares of the depletion, or of the ionization, that count. */
const NOTABLE_INNER_SHARE = 0.01;
const NOTABLE_MISSING_SHARE = 0.02;

interface Edges {
  readonly tolerance: number;
  readonly lMax: number;
  readonly grow?: boolean;
  readonly lTolerance?: number;
  readonly grid: { readonly box: number };
  readonly absorber: AbsorberSettings;
}

function higherL(
  { lMax, grow, lTolerance = 0 }: Edges,
  excess: number,
): Pick<Shortfall, 'remedy' | 'overrides'> {
  return grow
    ? {
        remedy: `Lower numerics.lTolerance (now ${brief(lTolerance)}), or leave it out.`,
        overrides: {
          'numerics.lTolerance': Math.max(1e-20, rounded(lTolerance / excess / 100, 1)),
        },
      }
    : {
        remedy: `Raise numerics.lMax (now ${lMax}), or leave it out.`,
        overrides: { 'numerics.lMax': Math.ceil(1.5 * lMax) + 4 },
      };
}

/**
 * Judges the largest populations seen at the edges of the basis. The growth of l goes by all that is
 * `freed` from the initial state's region, which on a resonance is far more than the `ionization`.
 */
export function edgeShortfalls(
  numerics: Edges,
  peaks: { highestL: number; wall: number },
  { freed, ionization }: { freed: number; ionization: number },
  hasSpectrum: boolean,
): Shortfall[] {
  const { tolerance, grid, absorber } = numerics;
  const shortfalls: Shortfall[] = [];
  const share = HIGHEST_L_SHARE[hasSpectrum ? 'photoelectrons' : 'dipole'];
  const excess = peaks.highestL / (share * tolerance * ionization);
  // Where l grows, only a spectrum can ask for more than the growth has given.
  if (excess > 1 && (hasSpectrum || !numerics.grow)) {
    shortfalls.push({
      finding: `The two highest partial waves held a population of ${brief(peaks.highestL, 2)}, so the results may not be converged.`,
      ...higherL(numerics, excess),
    });
  }
  if (peaks.wall > tolerance * freed) {
    shortfalls.push({
      finding: `A population of ${brief(peaks.wall, 2)} reached the wall and was reflected.`,
      remedy: `Raise numerics.grid.box (now ${brief(grid.box)}) or numerics.absorber, or leave them out.`,
      overrides: {
        'numerics.grid.box': rounded(grid.box + absorber.width),
        'numerics.absorber.width': 2 * absorber.width,
        'numerics.absorber.strength': 2 * absorber.strength,
      },
    });
  }
  return shortfalls;
}

/** The spectrum's integral is found independently of the ionization, and must agree with it. */
export function yieldShortfalls(spectrum: PhotoelectronSpectrum, ionization: number): Shortfall[] {
  const { total, coarseTotal, settings } = spectrum;
  const miss = Math.abs(total - ionization);
  if (ionization === 0 || miss <= NOTABLE_MISSING_SHARE * ionization + IONIZATION_FLOOR) return [];
  const isUnresolved = total > ionization || Math.abs(coarseTotal - total) > miss / 2;
  return [
    {
      finding: `The photoelectron spectrum adds up to ${brief((100 * total) / ionization)}% of the ionization.`,
      remedy:
        'Raise photoelectrons.maxEnergy, lower photoelectrons.step, or leave them and numerics.grid.box out.',
      overrides: isUnresolved
        ? { 'photoelectrons.step': rounded(settings.step / 3, 2) }
        : { 'photoelectrons.maxEnergy': rounded(2 * settings.maxEnergy) },
      suspects: [
        ...['maxEnergy', 'step'].map((key) => `photoelectrons.${key}`),
        ...[
          'grid.box',
          'grid.outerStep',
          'absorber.width',
          'absorber.strength',
          'lMax',
          'step',
        ].map((key) => `numerics.${key}`),
      ],
    },
  ];
}

/** @param floor the ionization below which rounding rules, and which is given as 0. */
export function aboveRounding(results: SaeResults, floor: number): SaeResults {
  return results.ionization < floor ? { ...results, ionization: 0 } : results;
}

export function resultWarnings(
  { ionization, groundPopulation, innerPopulation = 0 }: SaeResults,
  floor: number,
): string[] {
  const warnings: string[] = [];
  if (ionization < floor)
    warnings.push(
      `The ionization is below ${floor}, where rounding errors rule, and is given as 0.`,
    );
  if (innerPopulation > Math.max(floor, NOTABLE_INNER_SHARE * (1 - groundPopulation))) {
    warnings.push(
      `A population of ${brief(innerPopulation, 2)} fell into inner shells that other electrons occupy, which the real ` +
        'atom forbids. It is not counted as excitation, but this light needs a many-electron method.',
    );
  }
  return warnings;
}
