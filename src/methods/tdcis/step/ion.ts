import {
  addProduct,
  complexIdentity,
  type ComplexMatrix,
  complexZeros,
} from '../../../linalg/complex-matrix.js';
import { symmetricEigen, type SymmetricEigensystem } from '../../../linalg/eigen.js';
import type { TdcisModel } from '../model.js';

/**
 * The propagator U of the ion alone, once its electron has gone: i ∂c(i)/∂t = −ε(i) c(i) − E Σj
 * ⟨j|z|i⟩ c(j). Equation (28) of Greenman et al. lacks the second term, by which light mixes the holes.
 */
export class Ion {
  propagator: ComplexMatrix;
  private readonly scratch: ComplexMatrix;
  private readonly energies: readonly number[];
  private readonly dipole?: SymmetricEigensystem;

  constructor(model: TdcisModel) {
    const { channels, holeDipole } = model;
    this.propagator = complexIdentity(channels.length);
    this.scratch = complexZeros(channels.length, channels.length);
    this.energies = channels.map((channel) => model.orbitalOf(channel).energy);
    if (holeDipole.data.some((element) => element !== 0)) this.dipole = symmetricEigen(holeDipole);
  }

  moveFreely(step: number): void {
    const { re, im, rows } = this.propagator;
    for (let c = 0; c < rows; c++) {
      const cos = Math.cos(this.energies[c] * step);
      const sin = Math.sin(this.energies[c] * step);
      for (let at = c * rows; at < (c + 1) * rows; at++) {
        const turned = cos * re[at] - sin * im[at];
        im[at] = cos * im[at] + sin * re[at];
        re[at] = turned;
      }
    }
  }

  interact(impulse: number): void {
    if (!this.dipole || impulse === 0) return;
    const { values, vectors } = this.dipole;
    const size = values.length;
    const turn = this.cleared();
    values.forEach((value, k) => {
      const [cos, sin] = [Math.cos(impulse * value), Math.sin(impulse * value)];
      for (let i = 0; i < size * size; i++) {
        const weight = vectors.data[i - (i % size) + k] * vectors.data[(i % size) * size + k];
        turn.re[i] += weight * cos;
        turn.im[i] += weight * sin;
      }
    });
    const before = this.propagator;
    this.propagator = complexZeros(size, size);
    addProduct(this.propagator, turn, before);
  }

  /** Adds U† ρ U: the density matrix at the start that would have become `density` by now. */
  addBackwards(to: ComplexMatrix, density: ComplexMatrix): void {
    addProduct(this.cleared(), this.propagator, density, 'a');
    addProduct(to, this.scratch, this.propagator);
  }

  /** Adds U ρ U†. */
  addForwards(to: ComplexMatrix, density: ComplexMatrix): void {
    addProduct(this.cleared(), this.propagator, density);
    addProduct(to, this.scratch, this.propagator, 'b');
  }

  private cleared(): ComplexMatrix {
    this.scratch.re.fill(0);
    this.scratch.im.fill(0);
    return this.scratch;
  }
}
