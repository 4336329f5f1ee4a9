import { lagrangeWeights } from '../../linalg/lagrange.js';
import { intervalOf } from '../../linalg/spline.js';
import type { RadialGrid } from './radial-grid.js';

/** Applied to a stored radial function from its entry `first` on, these give u and du/dr at one radius. */
export interface Interpolation {
  readonly first: number;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** The points of a radial interpolation. */
export const STENCIL = 8;

/** Interpolates radial functions in the index j, in which they are smooth on any of the grids. */
export class RadialInterpolation implements Interpolation {
  first = 0;
  readonly values = new Float64Array(STENCIL);
  readonly slopes = new Float64Array(STENCIL);

  constructor(private readonly grid: RadialGrid) {}

  moveTo(radius: number): this {
    const { values, slopes } = this;
    const radii = this.grid.radius;
    const row = intervalOf(radii, radius);
    this.first = Math.max(0, Math.min(row - STENCIL / 2 + 1, radii.length - STENCIL));
    // The step changes little from one point to the next, so r(j) is inverted to second order.
    const step = radii[row + 1] - radii[row];
    const bend = (this.grid.weight[row + 1] - this.grid.weight[row]) / (2 * step);
    const linear = (radius - radii[row]) / step;
    const fraction = linear + bend * linear * (1 - linear);
    lagrangeWeights(row - this.first + fraction, values, slopes);
    const stretch = step * (1 + bend * (2 * fraction - 1));
    for (let i = 0; i < STENCIL; i++) {
      const root = Math.sqrt(this.grid.weight[this.first + i]);
      values[i] /= root;
      slopes[i] /= root * stretch;
    }
    return this;
  }
}
