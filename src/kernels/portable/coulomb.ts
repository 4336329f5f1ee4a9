/** McMurchie and Davidson's scheme, J. Comput. Phys. 26, 218 (1978). */
import { boys } from '../boys.js';
import {
  type CoulombKernels,
  GAUSSIAN_LENGTH,
  hermiteCount,
  hermiteIndex,
  MAX_DEGREE,
  type DensitySelection,
} from '../coulomb-types.js';
import { range } from '../../core/arrays.js';

/** R_tuv lies in a cube, so that the places of two derivatives add up to that of their product. */
const SIDE = 2 * MAX_DEGREE + 1;
const STRIDES = [SIDE * SIDE, SIDE, 1];

/** By `hermiteIndex`: the place in the cube, an axis with a derivative, their number less 1, (−1)^degree. */
const [places, axes, factors, signs] = range(0, 4).map(
  () => new Int32Array(hermiteCount(2 * MAX_DEGREE)),
);
for (let t = 0; t < SIDE; t++) {
  for (let u = 0; t + u < SIDE; u++) {
    for (let v = 0; t + u + v < SIDE; v++) {
      const h = hermiteIndex(t, u, v);
      places[h] = (t * SIDE + u) * SIDE + v;
      axes[h] = t ? 0 : u ? 1 : 2;
      factors[h] = (t || u || v) - 1;
      signs[h] = (t + u + v) % 2 ? -1 : 1;
    }
  }
}

const cube = new Float64Array(SIDE ** 3);
const orders = new Float64Array(SIDE);
const distance = new Float64Array(3);

/** R_tuv: the derivatives of the repulsion of two Gaussians with respect to the second's centre. */
function derive(degree: number, a: Float64Array, i: number, b: Float64Array, j: number): void {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    distance[axis] = b[j + 1 + axis] - a[i + 1 + axis];
    square += distance[axis] * distance[axis];
  }
  const exponent = 1 / (a[i] + b[j]);
  boys(degree, exponent * square, orders);
  let scale = 2 * Math.sqrt(exponent / Math.PI);
  for (let n = 0; n <= degree; n++, scale *= -2 * exponent) orders[n] *= scale;
  for (let n = degree; n >= 0; n--) {
    for (let h = hermiteCount(degree - n) - 1; h > 0; h--) {
      const stride = STRIDES[axes[h]];
      const below = places[h] - stride;
      const lower = factors[h] > 0 ? factors[h] * cube[below - stride] : 0;
      cube[places[h]] = distance[axes[h]] * cube[below] + lower;
    }
    cube[0] = orders[n];
  }
}

/** Adds the shares of one Gaussian of the ket to potentials[bra's derivative][ket's slot]. */
function addKet(
  ket: DensitySelection,
  gaussian: number,
  count: number,
  potentials: Float64Array,
): void {
  const { layout, shares, derivatives, weights } = ket.densities;
  for (let share = layout[2 * gaussian + 1]; share < layout[2 * gaussian + 3]; share++) {
    const slot = ket.slots[shares[2 * share]];
    if (slot < 0) continue;
    for (let term = shares[2 * share + 1]; term < shares[2 * share + 3]; term++) {
      const place = places[derivatives[term]];
      const weight = weights[term];
      for (let h = 0; h < count; h++) {
        potentials[h * ket.size + slot] += weight * cube[place + places[h]];
      }
    }
  }
}

/** The derivatives of the potential of each density of the ket, as one Gaussian feels it. */
function potentialsAt(
  bra: DensitySelection,
  gaussian: number,
  ket: DensitySelection,
  threshold: number,
  potentials: Float64Array,
): void {
  const [own, others] = [bra.densities.gaussians, ket.densities.gaussians];
  const degree = bra.densities.layout[2 * gaussian];
  const count = hermiteCount(degree);
  const i = gaussian * GAUSSIAN_LENGTH;
  potentials.fill(0, 0, count * ket.size);
  for (const other of ket.chosen) {
    const j = other * GAUSSIAN_LENGTH;
    if (own[i + 4] * others[j + 4] < threshold) continue;
    derive(degree + ket.densities.layout[2 * other], own, i, others, j);
    addKet(ket, other, count, potentials);
  }
}

export const portableCoulombKernels: CoulombKernels = {
  repel(bra, ket, threshold, out, stride) {
    const { layout, shares, derivatives, weights } = bra.densities;
    const { size } = ket;
    const potentials = new Float64Array(hermiteCount(MAX_DEGREE) * size);
    for (const gaussian of bra.chosen) {
      potentialsAt(bra, gaussian, ket, threshold, potentials);
      for (let share = layout[2 * gaussian + 1]; share < layout[2 * gaussian + 3]; share++) {
        const slot = bra.slots[shares[2 * share]];
        if (slot < 0) continue;
        for (let term = shares[2 * share + 1]; term < shares[2 * share + 3]; term++) {
          const h = derivatives[term];
          const weight = signs[h] * weights[term];
          for (let k = 0; k < size; k++)
            out[slot * stride + k] += weight * potentials[h * size + k];
        }
      }
    }
  },
};
