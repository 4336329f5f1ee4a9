/** Where one electron in a model potential differs from the atom that the run file names. */
import { shellLabel } from '../../electronic/radial/bound-states.js';
import { closedShells } from '../../electronic/atom/configuration.js';
import { ELEMENTS, speciesName } from '../../electronic/atom/elements.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import type { Threshold } from '../../contracts/plan.js';
import { type Drive, drivenLine } from './driven-line.js';
import { bindingEnergies, includesShell } from './levels.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { States } from '../../contracts/method.js';
import { defaultModel } from './potential.js';
import type { ResolvedTarget } from './one-electron.js';
import { thresholdListing, thresholdOf } from './threshold.js';

/** An error of 1% in the threshold changes the ionization by infrared light by about 15%. */
const NOTABLE_THRESHOLD_ERROR = 0.01;

function modelThreshold({ target, atom }: ResolvedTarget): Threshold | undefined {
  if (!atom) return undefined;
  const own = target.terms.find((term) => includesShell([atom.valence], term));
  const [binding] =
    own && !target.magneticField
      ? [own.binding]
      : bindingEnergies(target.potential, [atom.valence]);
  return thresholdOf(atom.species, binding);
}

function thresholdWarnings({ atom }: ResolvedTarget, threshold: Threshold | undefined): string[] {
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

function resonanceWarnings({ target, atom }: ResolvedTarget, drives: readonly Drive[]): string[] {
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
  target: ResolvedTarget,
  drives: readonly Drive[],
): P & { readonly threshold?: Threshold } {
  const threshold = modelThreshold(target);
  const limits = [...thresholdWarnings(target, threshold), ...resonanceWarnings(target, drives)];
  return { ...plan, threshold, warnings: [...limits, ...plan.warnings] };
}

/** The `states`, with the model's threshold beside the measured one. */
export function withThreshold(states: States, target: ResolvedTarget): States {
  const threshold = modelThreshold(target);
  return {
    ...states,
    listings: { ...states.listings, ...thresholdListing(threshold) },
    warnings: [...thresholdWarnings(target, threshold), ...(states.warnings ?? [])],
  };
}
