/** The terms of the Hamiltonian as dense matrices, on a batch of states stored [state][channel][point]. */
import { complex } from '../../../core/complex.js';
import { type Channels, DipoleCoupling } from '../../../electronic/radial/channels.js';
import type { Vector3 } from '../../../core/vector.js';
import { type Block, packed, type Shape, view, type View } from '../../../kernels/block-types.js';
import { type ComplexMatrix, complexZeros } from '../../../linalg/complex-matrix.js';
import { symmetricEigen } from '../../../linalg/eigen.js';
import type { Workspace } from '../../../kernels/workspace.js';
import { actExponentially, exponentiate } from '../../../propagation/block-exponential.js';
import type { ElementAtom } from './radial.js';

/** The exponentials are made anew once all states have asked for another τ this often in a row. */
const PATIENCE = 4;

/** H0 and exp(−i H0 τ), with a matrix for each l. */
export class FreeMotion {
  /** The τ of the exponentials, and the τ last asked for, with how often. A checkpoint keeps them. */
  tuning = { reference: 0, last: 0, streak: 0 };
  private readonly hamiltonians: Block;
  private readonly points: number;
  private built = 0;

  constructor(
    private readonly space: Workspace,
    private readonly radial: ElementAtom,
    private readonly channels: Channels,
  ) {
    this.points = radial.grid.size;
    this.hamiltonians = space.block('hamiltonians', (channels.lMax + 1) * this.points ** 2, true);
    for (let l = 0; l <= channels.lMax; l++)
      space.kernels.write(this.hamiltonians, l * this.points ** 2, {
        re: radial.hamiltonian(l).data,
      });
  }

  /** Chooses the exponentials for these times, and gives what each of them lacks of its own. */
  prepare(times: readonly number[]): number[] {
    const { tuning, space, points } = this;
    const longest = Math.max(...times);
    tuning.streak = times.every((time) => time === tuning.last) ? tuning.streak + 1 : 0;
    tuning.last = longest;
    if (tuning.reference === 0 || tuning.streak >= PATIENCE) tuning.reference = longest;
    if (this.built !== tuning.reference) {
      const shape = [this.channels.lMax + 1, points, points] as const;
      const [a, out] = [this.hamiltonians, this.exponentials].map((block) => packed(block, shape));
      const factor = complex(0, -tuning.reference);
      exponentiate(space.kernels, { a, factor, items: shape[0], order: points, out });
      this.built = tuning.reference;
    }
    return times.map((time) => time - tuning.reference);
  }

  /** @param rests what `prepare` gave, with the size of the largest. */
  advance(from: View, to: View, shape: Shape, rests: View, largestRest: number): void {
    this.applyEach(this.exponentials, from, to, shape[0]);
    const apply = (vectors: View, out: View): void => this.applyHamiltonian(vectors, out, shape[0]);
    const norm = largestRest * this.radial.norm;
    actExponentially(this.space, [{ weights: rests, norm, apply }], to, shape);
  }

  applyHamiltonian(from: View, to: View, states: number): void {
    this.applyEach(this.hamiltonians, from, to, states);
  }

  private get exponentials(): Block {
    return this.space.block('exponentials', this.hamiltonians.length);
  }

  /** The matrices are symmetric. With one channel for each l, all l are one product. */
  private applyEach(matrices: Block, from: View, to: View, states: number): void {
    const { channels, points, space } = this;
    const count = channels.l.length;
    const product = (first: number, items: number, matrixStride: number): void => {
      // The rows share their matrix, so the longer of the two lists is taken for them.
      const swaps = matrixStride === 0 && items > states;
      const [a, out] = [from, to].map(({ block, item, row }) =>
        view(block, {
          offset: first * points,
          column: 1,
          ...(swaps ? { item, row } : { item: row, row: item }),
        }),
      );
      const offset = channels.l[first] * points ** 2;
      const b = view(matrices, { offset, item: matrixStride, row: points, column: 1 });
      const shape: Shape = swaps ? [states, items, points] : [items, states, points];
      space.kernels.multiply({ shape, depth: points, a, b, out });
    };
    if (channels.l.every((l, i) => l === channels.l[0] + i)) return product(0, count, points ** 2);
    for (let l = channels.l[0]; l <= channels.lMax; l++)
      product(channels.countUpTo(l - 1), channels.countUpTo(l) - channels.countUpTo(l - 1), 0);
  }
}

/** The component of r̂ along one of the frame's axes, between the channels. */
export function directionMatrix(channels: Channels, axis: number): ComplexMatrix {
  const unit: Vector3 = [Number(axis === 0), Number(axis === 1), Number(axis === 2)];
  const { slots, neighbors, weights } = new DipoleCoupling(channels, [-1, 0, 1]).pointAlong(unit);
  const matrix = complexZeros(channels.l.length, channels.l.length);
  neighbors.forEach((other, entry) => {
    if (other < 0) return;
    const at = Math.floor(entry / slots) * matrix.columns + other;
    [matrix.re[at], matrix.im[at]] = weights.subarray(2 * entry, 2 * entry + 2);
  });
  return matrix;
}

/** exp(−i k·r), in the basis in which k·r is diagonal. */
export class LightBoost {
  private readonly isPlanar: boolean;
  /** The eigenvectors of cos θ, or of sin θ cos φ for a field in a plane, as columns. */
  private readonly basis: Block;
  /** [eigenvector][point]: the eigenvalue × r. */
  private readonly heights: Block;
  private readonly projections: Block;

  constructor(
    private readonly space: Workspace,
    channels: Channels,
    radius: Float64Array,
  ) {
    this.isPlanar = channels.rule.symmetry === 'planar';
    const { rows, columns, re } = directionMatrix(channels, this.isPlanar ? 0 : 2);
    const { values, vectors } = symmetricEigen({ rows, columns, data: re });
    const heights = new Float64Array(values.length * radius.length).map(
      (_, at) => values[Math.floor(at / radius.length)] * radius[at % radius.length],
    );
    this.basis = space.filled('angular basis', { re: vectors.data });
    this.heights = space.filled('heights', { re: heights });
    this.projections = space.filled('projections', { re: Float64Array.from(channels.m) });
  }

  /** The size of k, and the angle about z from the x axis to it. */
  polar([x, y, z]: Vector3): [size: number, angle: number] {
    return this.isPlanar ? [Math.hypot(x, y), Math.atan2(y, x)] : [z, 0];
  }

  /** @param spare is overwritten. */
  boost(states: View, spare: View, shape: Shape, sizes: View, angles: View): void {
    const { kernels } = this.space;
    const [, count, points] = shape;
    /** y ← exp(i sign x z) y */
    const turn = (y: View, sign: number, x: View, z: View): void =>
      kernels.apply({ kind: 'turn', shape, factor: complex(0, sign), x, z, y, out: y });
    const basis = view(this.basis, { row: count, column: 1 });
    const inverse = view(this.basis, { row: 1, column: count });
    const projections = view(this.projections, { row: 1 });
    if (this.isPlanar) turn(states, 1, angles, projections);
    kernels.multiply({ shape, depth: count, a: inverse, b: states, out: spare });
    turn(spare, -1, sizes, view(this.heights, { row: points, column: 1 }));
    kernels.multiply({ shape, depth: count, a: basis, b: spare, out: states });
    if (this.isPlanar) turn(states, -1, angles, projections);
  }
}
