import { freeWave, type RadialGrid } from '../../../electronic/radial/radial-grid.js';
import { lagrangeWeights } from '../../../linalg/lagrange.js';

/** The points on each side of the surface that the cut reads. */
export const CUT_REACH = 5;
const POINTS = 2 * CUT_REACH + 1;

/** The central differences μδ, μδ³, …, μδ⁹ on the points from −5 to 5. */
const ODD_DIFFERENCES = [
  [0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0],
  [0, 0, 0, -1, 2, 0, -2, 1, 0, 0, 0],
  [0, 0, -1, 4, -5, 0, 5, -4, 1, 0, 0],
  [0, -1, 6, -14, 14, 0, -14, 14, -6, 1, 0],
  [-1, 8, -27, 48, -42, 0, 42, -48, 27, -8, 1],
].map((row) => row.map((value) => value / 2));
const SECOND_DIFFERENCE = [0, 0, 0, 0, 1, -2, 1, 0, 0, 0, 0];
/** Their coefficients in the Gauss-Encke formula for an integral that ends at the point 0. */
const GAUSS_ENCKE = [-1 / 12, 11 / 720, -191 / 60480, 2497 / 3628800, -14797 / 95800320];
const END_WEIGHTS = SECOND_DIFFERENCE.map((_, i) =>
  GAUSS_ENCKE.reduce(
    (weight, coefficient, order) => weight + coefficient * ODD_DIFFERENCES[order][i],
    (1 + Math.sign(CUT_REACH - i)) / 2,
  ),
);

/**
 * Ends a scattering state F at the grid point `row`, so that its overlap with ψ is the part of the
 * amplitude that has not yet crossed the surface there.
 *
 * A slow electron on the surface adds two large terms to the amplitude of every energy, one to the
 * flux and one to this overlap, which must cancel to 1e-4 if the spectrum is to hold eight decades.
 * The flux is the Wronskian times the speed ratio of `freeWave`, which is exact only for a wave of the same
 * energy. For any other wave u the grid's dispersion leaves A (F′u − F u′) + B (F u‴ − F′u″), in
 * units of the step. A makes it exact at rest, and B = 1/240 holds for Numerov's stencil.
 */
export class SurfaceCut {
  /** F and dF/dr on the surface, times the speed ratio. */
  value = 0;
  slope = 0;
  private readonly slopes = new Float64Array(POINTS);

  constructor(
    private readonly grid: RadialGrid,
    private readonly row: number,
  ) {
    lagrangeWeights(CUT_REACH, new Float64Array(POINTS), this.slopes);
  }

  apply(state: Float64Array, energy: number): void {
    const { grid, row, slopes } = this;
    const step = grid.weight[row];
    const first = row - CUT_REACH;
    const value = state[row];
    let slope = 0;
    for (let i = 0; i < POINTS; i++)
      slope += slopes[i] * state[first + i] * Math.sqrt(step / grid.weight[first + i]);
    const { phase, ratio } = freeWave(grid, row, energy);
    this.value = (ratio * value) / Math.sqrt(step);
    this.slope = (ratio * slope) / step ** 1.5;

    const a = phase > 0 ? 1 / phase ** 2 - ratio / (2 * energy * step ** 2) : 0;
    const b = grid.compactness > 0 ? 1 / 240 : 0;
    for (let i = 0; i < POINTS; i++) {
      state[first + i] =
        END_WEIGHTS[i] * state[first + i] +
        a * (slope * Number(i === CUT_REACH) - value * ODD_DIFFERENCES[0][i]) +
        b * (value * ODD_DIFFERENCES[1][i] - slope * SECOND_DIFFERENCE[i]);
    }
    state.fill(0, first + POINTS);
  }
}
