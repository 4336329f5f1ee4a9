/** Roothaan's iteration, with Pulay's extrapolation and Saunders and Hillier's level shift. */
import { largestSize, range } from '../../core/arrays.js';
import type { Backend } from '../../kernels/kernels.js';
import { Diis } from '../../linalg/diis.js';
import { combine, type Matrix, transpose } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import { blockEigen, type Combinations, picked } from '../symmetry-blocks.js';
import type { Thresholds } from '../thresholds.js';
import { meanField, type MeanField } from './mean-field.js';
import type { OrbitalSpace } from './orbital-space.js';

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

  /** The determinant of the lowest eigenvectors. */
  fill(fock: Matrix): Determinant {
    return this.determinant(blockEigen(fock, this.space.repulsion.irreps));
  }

  /** The shift lowers the occupied orbitals, which shortens the step and keeps them occupied. */
  private step({ fock, density, gradient }: Determinant, diis: Diis, shift: number): Determinant {
    const shifted = combine(1, fock, -shift, density);
    return this.fill({ ...fock, data: diis.extrapolate(shifted.data, gradient) });
  }

  /** Eigenvectors are no better than the rounding of the largest element. */
  isConverged({ fock, gradient }: Determinant): boolean {
    const rounding = 8 * Number.EPSILON * largestSize(fock.data);
    return largestSize(gradient) <= Math.max(this.thresholds.gradient, rounding);
  }

  /** Any stationary point that is quickly found, or else the way downhill of all that was seen. */
  converge(guess: Matrix): Determinant {
    const steps = Math.min(FREE_STEPS, this.thresholds.maxIterations);
    const diis = new Diis();
    let current = this.fill(guess);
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
