import {
  addProduct,
  type ComplexMatrix,
  complexOf,
  complexZeros,
} from '../../../linalg/complex-matrix.js';
import { symmetricEigen } from '../../../linalg/eigen.js';
import type { TdcisModel } from '../model.js';
import { identity } from '../../../linalg/matrix.js';

function cleared(matrix: ComplexMatrix): ComplexMatrix {
  matrix.re.fill(0);
  matrix.im.fill(0);
  return matrix;
}

/** Multiplies each row c of a square matrix by exp(i rates(c) time). */
function turnRows({ re, im, rows }: ComplexMatrix, rates: ArrayLike<number>, time: number): void {
  for (let c = 0; c < rows; c++) {
    const cos = Math.cos(rates[c] * time);
    const sin = Math.sin(rates[c] * time);
    for (let at = c * rows; at < (c + 1) * rows; at++) {
      const turned = cos * re[at] - sin * im[at];
      im[at] = cos * im[at] + sin * re[at];
      re[at] = turned;
    }
  }
}

/**
 * The propagator U of the ion alone, once its electron has gone: i ∂c(i)/∂t = −ε(i) c(i) − E Σj
 * ⟨j|z|i⟩ c(j). Equation (28) of Greenman et al. lacks the second term, by which light mixes the holes.
 */
export class Ion {
  readonly propagator: ComplexMatrix;
  private readonly scratch: ComplexMatrix;
  private readonly energies: readonly number[];
  private readonly dipole?: { values: Float64Array; vectors: ComplexMatrix };

  constructor(model: TdcisModel) {
    const { channels, holeDipole } = model;
    this.propagator = complexOf(identity(channels.length));
    this.scratch = complexZeros(channels.length, channels.length);
    this.energies = channels.map((channel) => model.orbitalOf(channel).energy);
    if (holeDipole.data.every((element) => element === 0)) return;
    const { values, vectors } = symmetricEigen(holeDipole);
    this.dipole = { values, vectors: complexOf(vectors) };
  }

  moveFreely(step: number): void {
    turnRows(this.propagator, this.energies, step);
  }

  /** U ← exp(i impulse z) U, in the eigenbasis of z between the holes. */
  interact(impulse: number): void {
    const { dipole, propagator, scratch } = this;
    if (!dipole || impulse === 0) return;
    addProduct(cleared(scratch), dipole.vectors, propagator, 'a');
    turnRows(scratch, dipole.values, impulse);
    addProduct(cleared(propagator), dipole.vectors, scratch);
  }

  /** Adds U† ρ U: the density matrix at the start that would have become `density` by now. */
  addBackwards(to: ComplexMatrix, density: ComplexMatrix): void {
    addProduct(cleared(this.scratch), this.propagator, density, 'a');
    addProduct(to, this.scratch, this.propagator);
  }

  /** Adds U ρ U†. */
  addForwards(to: ComplexMatrix, density: ComplexMatrix): void {
    addProduct(cleared(this.scratch), this.propagator, density);
    addProduct(to, this.scratch, this.propagator, 'b');
  }
}
