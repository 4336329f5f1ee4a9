/** Roothaan's iteration, with Pulay's extrapolation and Saunders and Hillier's level shift. */
import { largestSize, range } from '../../core/arrays.js';
import type { Backend } from '../../kernels/backend.js';
import { Diis } from '../../linalg/diis.js';
import { combine, type Matrix, transpose, zeros } from '../../linalg/matrix.js';
import { multiply, multiplyInto } from '../../linalg/product.js';
import { blockEigen, type Combinations, picked } from '../gaussian/symmetry/blocks.js';
import type { Thresholds } from './settings.js';
import { meanField, type MeanField } from './mean-field.js';
import type { OrbitalSpace } from './orbital-space.js';
import { filledBySpecies } from './orbital-symmetry.js';
import { canonical } from './rotations.js';

export interface Determinant extends MeanField {
  /** All of them, the occupied ones first. */
  readonly orbitals: Combinations;
  readonly gradient: Float64Array;
}

/** Extrapolation is left to itself for this many steps, and must then lower the energy. */
const FREE_STEPS = 40;
/** What both together have not done in this many is left to Newton's method. */
export const ROOTHAAN_STEPS = 100;
const LEAST_SHIFT = 0.05;
/** In hartree: the gap that the shift opens while a stationary point is only corrected. */
const HELD_GAP = 0.3;
const CORRECTING_DEPTH = 20;
/** No defect of the symmetry operations excuses a larger gradient than this. */
const LOOSEST = 1e-4;

/** FD − DF */
export function gradientOf({ fock, density }: MeanField): Float64Array {
  const product = multiply(fock, density);
  return combine(1, product, -1, transpose(product)).data;
}

/** But for rounding. */
export function isNoHigher(trial: Determinant, { energy }: Determinant): boolean {
  return trial.energy <= energy + 1e-13 * Math.abs(energy);
}

export class SelfConsistentField {
  constructor(
    private readonly space: OrbitalSpace,
    private readonly occupied: number,
    private readonly thresholds: Thresholds,
    private readonly backend: Backend,
  ) {}

  determinant(orbitals: Combinations): Determinant {
    const field = meanField(this.space, picked(orbitals, range(0, this.occupied)), this.backend);
    return { ...field, orbitals, gradient: gradientOf(field) };
  }

  /**
   * The determinant of the lowest eigenvectors.
   *
   * @param counts in a space with a symmetry: how many to take of each species.
   */
  fill(fock: Matrix, counts?: readonly number[]): Determinant {
    const { symmetry, repulsion } = this.space;
    if (!symmetry) return this.determinant(blockEigen(fock, repulsion.irreps));
    const levels = symmetry.levels(symmetry.average(fock));
    return this.determinant(counts ? filledBySpecies(levels, counts) : levels);
  }

  /** The determinant that overlaps most with these orbitals, which need not be orthonormal. */
  nearest(orbitals: Matrix, counts?: readonly number[]): Determinant {
    const lowering = zeros(orbitals.rows, orbitals.rows);
    multiplyInto(lowering, orbitals, orbitals, { transposeB: true, alpha: -1 });
    return this.fill(lowering, counts);
  }

  /** The shift lowers the occupied orbitals, which shortens the step and keeps them occupied. */
  private step({ fock, density, gradient }: Determinant, diis: Diis, shift: number): Determinant {
    const shifted = combine(1, fock, -shift, density);
    const extrapolated = { ...fock, data: diis.extrapolate(shifted.data, gradient) };
    return this.fill(extrapolated, this.space.symmetry?.countsOf(density));
  }

  /** Eigenvectors are no better than the rounding of the largest element, or than the symmetry. */
  isConverged({ fock, gradient }: Determinant): boolean {
    const scale = largestSize(fock.data);
    const defect = Math.min(LOOSEST, scale * (this.space.symmetry?.defect ?? 0));
    const floor = Math.max(8 * Number.EPSILON * scale, defect);
    return largestSize(gradient) <= Math.max(this.thresholds.gradient, floor);
  }

  /** The stationary point next to `start`, be it a minimum or a saddle: extrapolation finds either. */
  correct(start: Determinant): Determinant {
    const { values } = canonical(start, [this.occupied]);
    const gap = (values.at(this.occupied) ?? Infinity) - values[this.occupied - 1];
    const diis = new Diis(CORRECTING_DEPTH);
    let current = start;
    for (let step = 0; step < ROOTHAAN_STEPS && !this.isConverged(current); step++)
      current = this.step(current, diis, Math.max(0, HELD_GAP - gap));
    return current;
  }

  /** Any stationary point that is quickly found, or else the way downhill of all that was seen. */
  converge(start: Determinant): Determinant {
    const steps = Math.min(FREE_STEPS, this.thresholds.maxIterations);
    const diis = new Diis();
    let current = start;
    let lowest = current;
    for (let step = 0; step < steps && !this.isConverged(current); step++) {
      current = this.step(current, diis, 0);
      if (current.energy < lowest.energy) lowest = current;
    }
    if (this.isConverged(current)) return current;
    return this.descend(lowest, Math.min(ROOTHAAN_STEPS, this.thresholds.maxIterations) - steps);
  }

  /** A step that raises the energy is taken back, and tried again with a larger shift. */
  descend(start: Determinant, steps = ROOTHAAN_STEPS): Determinant {
    let [current, diis, shift, isPlain] = [start, new Diis(), 4 * LEAST_SHIFT, true];
    for (let step = 0; step < steps && !this.isConverged(current); step++) {
      const trial = this.step(current, diis, shift);
      if (isNoHigher(trial, current)) {
        [current, isPlain] = [trial, false];
        continue;
      }
      shift = isPlain ? 4 * shift : Math.max(LEAST_SHIFT, shift / 2);
      [diis, isPlain] = [new Diis(), true];
    }
    return current;
  }
}
