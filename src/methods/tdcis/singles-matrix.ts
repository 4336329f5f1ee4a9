/** The field-free CIS matrix, dense, for states that no symmetry parts. */
import { gaunt, multipolesBetween } from '../../electronic/radial/angular.js';
import { type Matrix, matrixOf } from '../../linalg/matrix.js';
import { emptySkyline, type Skyline } from '../../linalg/skyline.js';
import { ElectronHamiltonian, removeState } from './hamiltonian.js';
import { directElement, directMultipoles, type Mixture, overPairs } from './interaction.js';
import type { Model } from './model.js';

/** Holes of one shell, and an electron of one l with any radial function. */
export interface Configuration {
  readonly holes: Mixture;
  readonly l: number;
}

/** Adds to the element that joins two points of two configurations. */
type Add = (j: number, k: number, value: number) => void;

function addOwn(model: Model, { holes: [{ hole }], l }: Configuration, add: Add): void {
  const { first, origin, values } = new ElectronHamiltonian(model, hole).whole(l);
  first.forEach((column, j) => {
    for (let k = column; k <= j; k++) add(j, k, values[origin[j] + k]);
    add(j, j, -model.orbitalOf(hole).energy);
  });
}

function addCoupling(model: Model, a: Configuration, b: Configuration, add: Add): void {
  const { coupling, atom } = model;
  const [own, other] = [a.holes[0].hole, b.holes[0].hole];
  for (const L of directMultipoles(own, other)) {
    const factor = overPairs(coupling, a.holes, b.holes, directElement(L, a.l, b.l));
    model.potential(L, own, other).forEach((value, j) => add(j, j, factor * value));
  }
  const [u, v] = [model.orbitalOf(own).vector, model.orbitalOf(other).vector];
  for (const L of multipolesBetween(a.l, own.l)) {
    const factor = overPairs(
      coupling,
      a.holes,
      b.holes,
      (i, j) => 2 * gaunt(a.l, i.m, L, i.l, i.m) * gaunt(b.l, j.m, L, j.l, j.m),
    );
    if (Math.abs(factor) < 1e-13) continue;
    const kernel = atom.poisson.kernel(L).data;
    for (let j = 0; j < u.length; j++) {
      for (let k = 0; k < v.length; k++) add(j, k, factor * u[j] * v[k] * kernel[j * u.length + k]);
    }
  }
}

/** The occupied orbitals of each configuration, as vectors of the whole space. */
function occupiedVectors(
  { atom, grid }: Model,
  configurations: readonly Configuration[],
): Float64Array[] {
  return configurations.flatMap(({ l }, a) =>
    atom.orbitals
      .filter((orbital) => orbital.l === l)
      .map(({ vector }) => {
        const whole = new Float64Array(configurations.length * grid.size);
        whole.set(vector, a * grid.size);
        return whole;
      }),
  );
}

/** Its rows are [configuration][point]. The occupied orbitals have the eigenvalue 0. */
export function singlesMatrix(model: Model, configurations: readonly Configuration[]): Matrix {
  const points = model.grid.size;
  const size = configurations.length * points;
  const lower: Skyline = emptySkyline(new Int32Array(size));
  const { origin, values } = lower;
  configurations.forEach((own, a) => {
    configurations.slice(0, a + 1).forEach((other, b) => {
      const add: Add = (j, k, value) => {
        if (a > b || j >= k) values[origin[a * points + j] + b * points + k] += value;
      };
      if (a === b) addOwn(model, own, add);
      addCoupling(model, own, other, add);
    });
  });
  for (const vector of occupiedVectors(model, configurations)) removeState(lower, vector, size);
  return matrixOf(size, size, (j, k) => values[j > k ? origin[j] + k : origin[k] + j]);
}

/** √2 z φ, whose overlap with a state is its transition dipole. */
export function dipoleVector(model: Model, configurations: readonly Configuration[]): Float64Array {
  const { size, radius } = model.grid;
  const vector = new Float64Array(configurations.length * size);
  configurations.forEach(({ holes, l }, a) => {
    const factor = holes.reduce(
      (sum, { hole, weight }) => sum + Math.SQRT2 * weight * gaunt(l, hole.m, 1, hole.l, hole.m),
      0,
    );
    const own = model.orbitalOf(holes[0].hole).vector;
    vector.set(
      own.map((value, j) => factor * value * radius[j]),
      a * size,
    );
  });
  return vector;
}
