/**
 * Bound states in a magnetic field along z: H = H0 + B m/2 + B² (x² + y²)/8, without spin. Only m and
 * parity are left, and a level is named for the field-free state that it comes from without crossing.
 */
import { range } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import type { GridAtom } from '../atom/grid-atom.js';
import { type BoundState, innerSign, type Shell, shellLabel, stateExtent } from './bound-states.js';
import { MagneticHamiltonian, sineSquared } from './magnetic-hamiltonian.js';
import { rowsWithin } from './radial-grid.js';

export interface MagneticLevel extends Shell {
  readonly m: number;
  readonly energy: number;
  /** The depth below the lowest Landau level of this m. */
  readonly binding: number;
  /** The partial waves, normalized together. */
  readonly waves: readonly { readonly l: number; readonly vector: Float64Array }[];
}

export interface LevelPrecision {
  /** The change with more partial waves, over the binding energy: as wanted, and as accepted at `highestL`. */
  readonly wanted: number;
  readonly enough: number;
  readonly highestL: number;
}

const MOST_PASSES = 120;

/** The energy at which an electron of this m is free to leave along the field. */
export function landauThreshold(field: number, m: number): number {
  return (Math.abs(field) * (Math.abs(m) + 1) + field * m) / 2;
}

/** `2p-1`, `2p0`, `2p+1`; an s state needs no m. */
export function levelLabel({ n, l, m }: Shell & { m: number }): string {
  return shellLabel({ n, l }) + (l === 0 ? '' : `${m > 0 ? '+' : ''}${m}`);
}

/** How many levels of the same m and parity lie below. Degenerate ones part by their ⟨x² + y²⟩. */
function rankOf(atom: GridAtom, field: number, state: BoundState, m: number): number {
  const { radius } = atom.extended.grid;
  const strength = Math.min(field ** 2 / 8, (-1e-3 * state.energy) / state.n ** 4);
  const parted = ({ energy, vector, l }: BoundState): number =>
    energy +
    strength * sineSquared(l, m, 0) * vector.reduce((sum, u, j) => sum + (u * radius[j]) ** 2, 0);
  // Inner shells put a low l of a higher n below a high l.
  const highest = state.n + (atom.extended.potential.range > 0 ? 4 : 0);
  const others = atom.statesUpTo(highest, ({ l }) => l >= Math.abs(m) && (l - state.l) % 2 === 0);
  return others.filter((other) => parted(other) < parted(state)).length;
}

/** Sturm's count isolates the level near `guess`, and Rayleigh's quotient then closes in on it. */
function levelOfRank(
  hamiltonian: MagneticHamiltonian,
  rank: number,
  guess: number,
  width: number,
): { energy: number; vector: Float64Array } {
  let [low, high, lowCount, highCount] = [-Infinity, Infinity, -1, -1];
  let vector: Float64Array = new Float64Array(hamiltonian.rows * hamiltonian.waves.length).map(
    (_, i) => 2 + Math.sin(i),
  );
  for (let pass = 0, energy = guess, step = width; pass < MOST_PASSES; pass++, step *= 3) {
    const count = hamiltonian.countBelow(energy);
    if (count > rank) [high, highCount] = [energy, count];
    else [low, lowCount] = [energy, count];
    let next = NaN;
    for (let inner = 0; inner < 3 && lowCount === rank && highCount === rank + 1; inner++) {
      const image = hamiltonian.resolve(vector);
      const square = dotProduct(image, image);
      const overlap = dotProduct(image, vector);
      next = energy + overlap / square;
      const turned = image.reduce((sum, value, i) => sum + (value - overlap * vector[i]) ** 2, 0);
      vector = scaleInPlace(image, 1 / Math.sqrt(square));
      const slack = 1e-12 * (1 + Math.abs(energy));
      if (turned < 1e-16 * square && next > low - slack && next < high + slack)
        return { energy: next, vector };
    }
    if (next > low && next < high) energy = next;
    else energy = high - low < Infinity ? (low + high) / 2 : energy + (count > rank ? -step : step);
  }
  throw new CalculationError(
    'a level in the magnetic field did not converge. Refine numerics.grid, or leave it out.',
  );
}

/** `undefined` if the field is too strong for the partial waves that `precision` allows. */
export function findMagneticLevel(
  atom: GridAtom,
  field: number,
  state: BoundState,
  m: number,
  precision: LevelPrecision,
): MagneticLevel | undefined {
  const { grid, potential } = atom.extended;
  const rank = rankOf(atom, field, state, m);
  const threshold = landauThreshold(field, m) - (field * m) / 2;
  const lowest = Math.abs(m) + ((state.l - m) & 1);
  const extentOf = (binding: number, decay: number): number =>
    stateExtent(-binding, potential.tailCharge, decay);
  // The field squeezes the state into a tube of radius 1/√B, which takes an l of its length over that.
  const squeeze = Math.sqrt(Math.abs(field)) * extentOf(-state.energy, 2);
  if (squeeze > 1.5 * precision.highestL) return undefined;
  let { energy } = state;
  let binding = -energy;
  let change = Math.min(threshold, binding) / 8;
  let lMax = Math.max(state.l, lowest + 2 * rank) + 2 + Math.min(squeeze, precision.highestL / 4);
  for (let isFirst = true; ; isFirst = false, lMax = Math.min(precision.highestL, 1.3 * lMax + 2)) {
    const waves = range(0, Math.floor((lMax - lowest) / 2) + 1).map((i) => lowest + 2 * i);
    const extent = extentOf(Math.max(binding, -state.energy / 4), 18) + potential.range / 4;
    const rows = rowsWithin(grid, extent);
    const hamiltonian = new MagneticHamiltonian(atom.extended, field, m, waves, rows);
    const width = Math.max(change, -1e-6 * state.energy);
    const found = levelOfRank(hamiltonian, rank, energy - 1e-7 * state.energy, width);
    change = Math.abs(found.energy - energy);
    energy = found.energy;
    binding = threshold - energy;
    const isLast = lMax >= precision.highestL;
    if (!isFirst && change < (isLast ? precision.enough : precision.wanted) * binding) {
      const parts = waves.map((l, i) => ({
        l,
        vector: Float64Array.from({ length: rows }, (_, j) => found.vector[j * waves.length + i]),
      }));
      // As without the field, the sign makes the level's own wave start out positive.
      const sign = innerSign(parts[(state.l - lowest) / 2].vector);
      parts.forEach(({ vector }) => scaleInPlace(vector, sign));
      return { n: state.n, l: state.l, m, energy: energy + (field * m) / 2, binding, waves: parts };
    }
    if (isLast) return undefined;
  }
}
