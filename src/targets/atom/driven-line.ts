/** Whether light drives a bound line of the model atom on resonance. */
import type { BoundState, Shell } from '../../electronic/radial/bound-states.js';
import type { CentralPotential } from '../../electronic/radial/potential.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { boundStateGrid } from './grid.js';
import type { InitialTerm } from './levels.js';

/** One colour of the light. A steady wave has no bandwidth, and an infinite duration. */
export interface Drive {
  readonly frequency: number;
  /** The root-mean-square width of the spectrum. */
  readonly bandwidth: number;
  readonly peakField: number;
  readonly duration: number;
}

export interface DrivenLine {
  readonly upper: Shell;
  readonly energy: number;
}

/** The pulse area, in radians, below which the light only probes a line. */
const LEAST_AREA = 0.05;
/** As shares of the frequency: how far a model's line may lie from the real one, and the most power broadening. */
const [MODEL_ERROR, MOST_BROADENING] = [0.01, 0.15];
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
export function drivenLine(
  potential: CentralPotential,
  initial: Pick<InitialTerm, 'n' | 'l' | 'binding'>,
  { frequency, bandwidth, peakField, duration }: Drive,
): DrivenLine | undefined {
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
