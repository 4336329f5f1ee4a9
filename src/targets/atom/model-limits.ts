/** Where one electron in a model potential differs from the atom that the run file names. */
import { type BoundState, type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import { closedShells } from '../../electronic/atom/configuration.js';
import { ELEMENTS, speciesName } from '../../electronic/atom/elements.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import type { Threshold } from '../../contracts/plan.js';
import { bindingEnergies, includesShell, type InitialTerm } from './levels.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { States } from '../../contracts/method.js';
import { defaultModel } from './potential.js';
import type { ResolvedAtom } from './one-electron.js';
import { thresholdListing, thresholdOf } from './threshold.js';
import type { CentralPotential } from '../../electronic/radial/potential.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { boundStateGrid } from './grid.js';

/** One colour of the light. A steady wave has no bandwidth, and an infinite duration. */
interface Drive {
  readonly frequency: number;
  /** The root-mean-square width of the spectrum. */
  readonly bandwidth: number;
  readonly peakField: number;
  readonly duration: number;
}

/** The pulse area, in radians, below which the light only probes a line. */
const LEAST_AREA = 0.05;
/** How far a model's line may lie from the real one, as a share of the frequency. */
const MODEL_ERROR = 0.01;
/** The most power broadening, likewise. */
const MOST_BROADENING = 0.15;
/** No closed-shell atom has a line below this share of its ionization potential. */
const LOWEST_LINE = 0.3;
/** Lines are tried up to this many shells above the initial one. */
const SHELLS = 5;

/** ⟨upper| z |lower⟩ for m = 0. */
function dipole(radius: Float64Array, lower: BoundState, upper: BoundState): number {
  const l = Math.max(lower.l, upper.l);
  const radial = lower.vector.reduce(
    (sum, value, i) => sum + value * radius[i] * (upper.vector.at(i) ?? 0),
    0,
  );
  return (Math.abs(radial) * l) / Math.sqrt(4 * l * l - 1);
}

/** The strongest line from `initial` that lies within the spectrum of `drive`, broadened by its Rabi frequency. */
function drivenLine(
  potential: CentralPotential,
  initial: Pick<InitialTerm, 'n' | 'l' | 'binding'>,
  { frequency, bandwidth, peakField, duration }: Drive,
): { upper: Shell; energy: number } | undefined {
  const reach = (rabi: number): number =>
    2 * bandwidth + MODEL_ERROR * frequency + Math.min(2 * rabi, MOST_BROADENING * frequency);
  const widest = reach(Infinity);
  if (frequency + widest < LOWEST_LINE * initial.binding || frequency - widest > initial.binding)
    return undefined;
  const atom = new GridAtom(potential, boundStateGrid(potential, 'draft'));
  const lower = atom.boundState(initial);
  return atom
    .statesUpTo(initial.n + SHELLS, ({ l }) => Math.abs(l - initial.l) === 1)
    .map((upper) => ({
      upper,
      energy: upper.energy - lower.energy,
      rabi: peakField * dipole(atom.extended.grid.radius, lower, upper),
    }))
    .filter(({ energy, rabi }) => energy > 0 && rabi * duration > LEAST_AREA)
    .filter(({ energy, rabi }) => Math.abs(energy - frequency) < reach(rabi))
    .sort((a, b) => b.rabi - a.rabi)
    .at(0);
}

/** An error of 1% in the threshold changes the ionization by infrared light by about 15%. */
const NOTABLE_THRESHOLD_ERROR = 0.01;

function modelThreshold({ target, atom }: ResolvedAtom): Threshold | undefined {
  if (!atom) return undefined;
  const own = target.terms.find((term) => includesShell([atom.valence], term));
  const [binding] =
    own && !target.magneticField
      ? [own.binding]
      : bindingEnergies(target.potential, [atom.valence]);
  return thresholdOf(atom.species, binding);
}

function thresholdWarnings({ atom }: ResolvedAtom, threshold: Threshold | undefined): string[] {
  if (!atom || !threshold) return [];
  const { model, measured } = threshold;
  const better = defaultModel(atom.species);
  // One electron's potential is exact, so whoever changes it means another system, such as a cage.
  if (Math.abs(model / measured - 1) < NOTABLE_THRESHOLD_ERROR || better === 'coulomb') return [];
  return [
    `This potential binds ${speciesName(atom.species)} by ${inElectronvolts(model, 4)}, where ${inElectronvolts(measured, 4)} is measured ` +
      `(${brief(100 * (model / measured - 1), 2)}%). The ionization by infrared light is off by a far larger share. ` +
      (better
        ? `Leave target.potential out: the default, ${better}, has the measured threshold.`
        : 'For the measured threshold, give target.potential as parameters or a file.'),
  ];
}

function resonanceWarnings({ target, atom }: ResolvedAtom, drives: readonly Drive[]): string[] {
  if (!atom || !closedShells(atom.species) || target.potential.waveTerms?.length) return [];
  const initial = target.terms.find((term) => includesShell([atom.valence], term));
  if (!initial) return [];
  const line = drives.map((drive) => drivenLine(target.potential, initial, drive)).find(Boolean);
  if (!line) return [];
  const remedy =
    atom.species.atomicNumber <= ELEMENTS.length
      ? ' Use method: tdcis, in which all electrons of the shell share the excitation.'
      : '';
  return [
    `The light drives the line ${shellLabel(initial)}-${shellLabel(line.upper)} of ${speciesName(atom.species)}, at ${inElectronvolts(line.energy, 4)} in this model. ` +
      `Its Rabi frequency here is one electron's, and not the closed shell's: in helium it is 24% too low.${remedy}`,
  ];
}

export function driveOf({ scales }: Pulse): Drive {
  const [start, end] = scales.strongSpan;
  return { ...scales, duration: (end - start) / 2 };
}

/** The `plan`, with the model's threshold and the warnings of its limits in this light. */
export function withModelLimits<P extends { readonly warnings: readonly string[] }>(
  plan: P,
  target: ResolvedAtom,
  drives: readonly Drive[],
): P & { readonly threshold?: Threshold } {
  const threshold = modelThreshold(target);
  const limits = [...thresholdWarnings(target, threshold), ...resonanceWarnings(target, drives)];
  return { ...plan, threshold, warnings: [...limits, ...plan.warnings] };
}

/** The `states`, with the model's threshold beside the measured one. */
export function withThreshold(states: States, target: ResolvedAtom): States {
  const threshold = modelThreshold(target);
  return {
    ...states,
    listings: { ...states.listings, ...thresholdListing(threshold) },
    warnings: [...thresholdWarnings(target, threshold), ...(states.warnings ?? [])],
  };
}
