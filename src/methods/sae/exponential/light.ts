/** exp(−i k·r) on a batch of states, in the basis in which k·r is diagonal. */
import { complex } from '../../../core/complex.js';
import { type Channels, DipoleCoupling } from '../../../electronic/radial/channels.js';
import type { Vector3 } from '../../../core/vector.js';
import { type Block, type Shape, view, type View } from '../../../kernels/block-types.js';
import { type ComplexMatrix, complexZeros, realPart } from '../../../linalg/complex-matrix.js';
import { symmetricEigen } from '../../../linalg/symmetric-eigen.js';
import type { Workspace } from '../../../kernels/workspace.js';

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

export class Light {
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
    const { values, vectors } = symmetricEigen(
      realPart(directionMatrix(channels, this.isPlanar ? 0 : 2)),
    );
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
    const rotate = (sign: number): void => {
      const z = view(this.projections, { row: 1 });
      if (this.isPlanar)
        kernels.apply({
          kind: 'turn',
          shape,
          factor: complex(0, sign),
          x: angles,
          z,
          y: states,
          out: states,
        });
    };
    const [basis, inverse] = [
      { row: count, column: 1 },
      { row: 1, column: count },
    ].map((strides) => view(this.basis, strides));
    const z = view(this.heights, { row: points, column: 1 });
    rotate(1);
    kernels.multiply({ shape, depth: count, a: inverse, b: states, out: spare });
    kernels.apply({
      kind: 'turn',
      shape,
      factor: complex(0, -1),
      x: sizes,
      z,
      y: spare,
      out: spare,
    });
    kernels.multiply({ shape, depth: count, a: basis, b: spare, out: states });
    rotate(-1);
  }
}
