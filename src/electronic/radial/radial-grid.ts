import { roundUpToMultiple } from '../../core/numbers.js';
import { LANES } from '../../kernels/wave-types.js';
import { bisect } from '../../linalg/roots.js';
import { intervalOf } from '../../linalg/spline.js';

interface Spacing {
  /** The step at the nucleus. */
  readonly innerStep: number;
  /** The step far from the nucleus. */
  readonly outerStep: number;
  /** The radius of the wall. The grid may pass it by a few points. */
  readonly box: number;
}

/** Fourth order, on the map r(x) = h x − (h − h0) s tanh(x/s), with s = transition / h. */
export interface NumerovGridSettings extends Spacing {
  readonly stencil: 'numerov';
  readonly transition: number;
}

/** Second order, with h(j) = h(j−1) (1 + growth × h(j−1)): Douguet et al., Atoms 12, 34, Eq. (19). */
export interface ThreePointGridSettings extends Spacing {
  readonly stencil: 'three-point';
  readonly growth: number;
}

export type GridSettings = NumerovGridSettings | ThreePointGridSettings;

/**
 * Points r(1) … r(N), with u = 0 at the origin and beyond the last. A radial function is stored
 * as ψ = u √weight, so that sums of products are integrals and operators are symmetric.
 *
 * Both stencils give (H − z)⁻¹ = Q T⁻¹ Q − Q b, where T = tridiag(−1, 2 + 2aq, −1) and
 *   a = metric (V + l(l+1)/2r² − z) + offset,   q = 1 / (1 − compactness × a),
 *   Q = q √(2 metric),                          b = compactness √(metric / 2).
 */
export interface RadialGrid {
  readonly size: number;
  readonly radius: Float64Array;
  /** The length that each point stands for. */
  readonly weight: Float64Array;
  readonly metric: Float64Array;
  readonly offset: Float64Array;
  /** 1/6 for Numerov's stencil, 0 for the three-point one. */
  readonly compactness: number;
  readonly innerStep: number;
}

/**
 * Steps that go on growing as √r beyond the box, where only very slow electrons are described.
 * At zero energy they keep the phase k h per step near `phasePerStep`.
 */
export interface Extension {
  readonly radius: number;
  readonly tailCharge: number;
  readonly phasePerStep: number;
}

const EXTENSION_RAMP = 50;
const NO_STRETCH = [0, 0, 0, 0];

/** A term added to r(x), with three derivatives. Its r'' rises smoothly from 0 to `curvature`. */
function stretch(points: number, curvature: number): readonly number[] {
  if (points <= 0) return NO_STRETCH;
  const u = points / EXTENSION_RAMP;
  const step = curvature * EXTENSION_RAMP;
  const length = step * EXTENSION_RAMP;
  if (u >= 1) return [length * (1 / 7 + (u * u - u) / 2), step * (u - 0.5), curvature, 0];
  return [
    length * u ** 5 * (1 / 2 - u / 2 + (u * u) / 7),
    step * u ** 4 * (5 / 2 - 3 * u + u * u),
    curvature * u ** 3 * (10 - 15 * u + 6 * u * u),
    (curvature / EXTENSION_RAMP) * 30 * (u * (1 - u)) ** 2,
  ];
}

function emptyGrid(size: number, compactness: number, innerStep: number): RadialGrid {
  const [radius, weight, metric, offset] = Array.from({ length: 4 }, () => new Float64Array(size));
  return { size, compactness, innerStep, radius, weight, metric, offset };
}

/**
 * With u = √r' φ(x) the radial equation is φ'' = 2aφ, where a = r'² (V_eff − E) + offset and
 * offset = 3r''²/8r'² − r'''/4r'. Numerov's rule applies to that on the integers.
 */
function numerovGrid(
  settings: NumerovGridSettings,
  inBox: number,
  size: number,
  curvature: number,
): RadialGrid {
  const grid = emptyGrid(size, 1 / 6, settings.innerStep);
  const scale = settings.transition / settings.outerStep;
  const rise = settings.outerStep - settings.innerStep;
  for (let j = 0; j < size; j++) {
    const tanh = j < 19 * scale ? Math.tanh((j + 1) / scale) : 1;
    const sech2 = 1 - tanh * tanh;
    const added = stretch(j - inBox, curvature);
    const first = settings.innerStep + rise * tanh * tanh + added[1];
    const second = (2 * rise * tanh * sech2) / scale + added[2];
    const third = (2 * rise * sech2 * (1 - 3 * tanh * tanh)) / scale ** 2 + added[3];
    grid.radius[j] = settings.outerStep * (j + 1) - rise * scale * tanh + added[0];
    grid.weight[j] = first;
    grid.metric[j] = first * first;
    grid.offset[j] = (3 / 8) * (second / first) ** 2 - third / (4 * first);
  }
  return grid;
}

/**
 * The matrix (20) of Douguet et al., made symmetric by L = √((h(j−1) + h(j)) / 2), has the off-diagonal
 * −1 / (2 h(j) L(j) L(j+1)). It equals S T S for the diagonal S with S(j) S(j+1) of that size.
 */
function threePointGrid(
  settings: ThreePointGridSettings,
  inBox: number,
  size: number,
  curvature: number,
): RadialGrid {
  const grid = emptyGrid(size, 0, settings.innerStep);
  const steps = new Float64Array(size + 2);
  for (let j = 0, step = settings.innerStep; j < steps.length; j++) {
    steps[j] = step + stretch(j - inBox - 1, curvature)[1];
    step = Math.min(settings.outerStep, step * (1 + settings.growth * step));
  }
  const weightAt = (j: number): number => (steps[j] + steps[j + 1]) / 2;
  const coupling = (j: number): number =>
    1 / (2 * steps[j + 1] * Math.sqrt(weightAt(j) * weightAt(j + 1)));
  // S could alternate from point to point. Found from the far end, it is smooth out there.
  let similarity = (coupling(size - 2) * coupling(size - 1)) ** 0.25;
  for (let j = size - 1; j >= 0; j--) {
    const kinetic = (1 / steps[j] + 1 / steps[j + 1]) / (2 * weightAt(j));
    grid.weight[j] = weightAt(j);
    grid.metric[j] = 1 / (2 * similarity ** 2);
    grid.offset[j] = kinetic * grid.metric[j] - 1;
    if (j > 0) similarity = coupling(j - 1) / similarity;
  }
  for (let j = 0; j < size; j++) grid.radius[j] = (j > 0 ? grid.radius[j - 1] : 0) + steps[j];
  return grid;
}

function pointsToBox(settings: GridSettings): number {
  const { innerStep, outerStep, box } = settings;
  if (settings.stencil === 'three-point') {
    // To first order in the growth, 1/h falls by `growth` at each point, and h = h0 exp(growth r).
    const graded = Math.min(box, Math.log(outerStep / innerStep) / settings.growth);
    const gradedPoints = -Math.expm1(-settings.growth * graded) / (settings.growth * innerStep);
    return gradedPoints + settings.growth * graded + (box - graded) / outerStep + 1;
  }
  const scale = settings.transition / outerStep;
  const radiusAt = (x: number): number =>
    outerStep * x - (outerStep - innerStep) * scale * Math.tanh(x / scale);
  return bisect((x) => radiusAt(x) < box, 0, (box + settings.transition) / outerStep)[1];
}

/** About the step at `radius`, found without building the grid. */
export function stepAt(settings: GridSettings, radius: number): number {
  const pointsTo = (share: number): number => pointsToBox({ ...settings, box: share * radius });
  return (0.2 * radius) / (pointsTo(1.1) - pointsTo(0.9));
}

/** The number of points, found without building the grid. */
export function gridSize(settings: GridSettings): number {
  return Math.max(4 * LANES, roundUpToMultiple(pointsToBox(settings), LANES));
}

/** The grid in the box; or, with an `extension`, a longer one that begins with the same points. */
export function createRadialGrid(settings: GridSettings, extension?: Extension): RadialGrid {
  const inBox = gridSize(settings);
  const { radius = 0, tailCharge = 1, phasePerStep = 0 } = extension ?? {};
  const curvature = phasePerStep ** 2 / (4 * Math.max(1, tailCharge));
  const beyond = radius - settings.box;
  const added = beyond > 0 ? EXTENSION_RAMP + Math.sqrt((2 * beyond) / curvature) : 0;
  const size = inBox + roundUpToMultiple(added, LANES);
  return settings.stencil === 'numerov'
    ? numerovGrid(settings, inBox, size, curvature)
    : threePointGrid(settings, inBox, size, curvature);
}

/** How many points lie within `radius`, rounded up to whole vectors, but at most the grid. */
export function rowsWithin(grid: RadialGrid, radius: number): number {
  return Math.min(grid.size, roundUpToMultiple(intervalOf(grid.radius, radius) + 2, LANES));
}

/**
 * Weights that make a plain sum exact to fourth order for an integrand that starts as r, such as
 * u_0 u_1 / r². They are the Euler-Maclaurin terms f'(0)/12 − f'''(0)/720, from three points.
 */
export const ORIGIN_WEIGHTS: readonly number[] = [
  1 + 1 / 4 - 1 / 240,
  1 - 1 / 8 + 1 / 240,
  1 + 1 / 36 - 1 / 720,
];

/** A free wave on the grid near `row`: its phase per point, and its speed over its wave number, which is truly 1. */
export function freeWave(
  { weight, compactness }: RadialGrid,
  row: number,
  energy: number,
): { phase: number; ratio: number } {
  const a = -energy * weight[row] ** 2;
  const phase = 2 * Math.asin(Math.sqrt(-a / (2 * (1 - compactness * a))));
  return { phase, ratio: phase > 0 ? (Math.sin(phase) / phase) * (1 - compactness * a) ** 2 : 1 };
}
