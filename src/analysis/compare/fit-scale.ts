/** The factor, and perhaps the background, that bring a calculated spectrum nearest a measured one. */
import { largestSize, sum } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { dotProduct } from '../../linalg/real-vector.js';

export interface Measurement {
  readonly values: Float64Array;
  /** The standard deviations of the values, if they are known. */
  readonly errors?: Float64Array;
  /**
   * Without `errors`, residuals are differences of asinh(value / knee): relative above the knee, and
   * absolute below it, as suits noise that is partly a share of the signal and partly a floor.
   */
  readonly knee: number;
  readonly hasBackground: boolean;
  /** Factors of up to 1 on the residuals, for rows where the calculation is unsure. */
  readonly trust?: Float64Array;
}

export interface ScaleFit {
  readonly model: Float64Array;
  readonly scale: number;
  readonly background: number;
  readonly residuals: Float64Array;
  /** χ², the sum of the squared residuals. */
  readonly misfit: number;
}

const MOST_STEPS = 500;

function trial(data: Measurement, model: Float64Array, scale: number, background = 0): ScaleFit {
  const { values, errors, knee, trust } = data;
  const residuals = new Float64Array(values.length);
  let misfit = 0;
  for (let i = 0; i < values.length; i++) {
    const fitted = scale * model[i] + background;
    residuals[i] = errors
      ? (values[i] - fitted) / errors[i]
      : Math.asinh(values[i] / knee) - Math.asinh(fitted / knee);
    if (trust) residuals[i] *= trust[i];
    misfit += residuals[i] ** 2;
  }
  return { model, scale, background, residuals, misfit };
}

/** The Gauss-Newton step in ln(scale) and in the background. */
function stepFrom(data: Measurement, fit: ScaleFit): [number, number] {
  let [aa, ab, bb, ar, br] = [0, 0, 0, 0, 0];
  for (let i = 0; i < fit.model.length; i++) {
    const signal = fit.scale * fit.model[i];
    const b =
      (data.trust?.[i] ?? 1) /
      (data.errors?.[i] ?? Math.sqrt((signal + fit.background) ** 2 + data.knee ** 2));
    const a = signal * b;
    aa += a * a;
    ab += a * b;
    bb += b * b;
    ar += a * fit.residuals[i];
    br += b * fit.residuals[i];
  }
  const determinant = aa * bb - ab * ab;
  if (!data.hasBackground || !(determinant > 1e-12 * aa * bb)) return [ar / aa || 0, 0];
  return [(ar * bb - br * ab) / determinant, (br * aa - ar * ab) / determinant];
}

/** The geometric mean of the ratios, where the measurement is strong. */
function firstScale({ values, knee }: Measurement, model: Float64Array): number {
  let logs = 0;
  let total = 0;
  values.forEach((value, i) => {
    if (!(value * model[i] > 0)) return;
    const weight = Math.min(1, (value / knee) ** 2);
    logs += weight * Math.log(value / model[i]);
    total += weight;
  });
  return total > 0 ? Math.exp(logs / total) : 0;
}

export function fitScale(data: Measurement, model: Float64Array): ScaleFit {
  let fit = trial(data, model, firstScale(data, model));
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const [growth, rise] = stepFrom(data, fit);
    let next = fit;
    for (let share = Math.min(1, 3 / Math.abs(growth)), cuts = 0; cuts < 20; share /= 2, cuts++) {
      const scale = fit.scale * Math.exp(share * growth);
      next = trial(data, model, scale, fit.background + share * rise);
      if (next.misfit <= fit.misfit * (1 + 1e-12)) break;
    }
    if (!(next.misfit < fit.misfit * (1 - 1e-7))) return next.misfit < fit.misfit ? next : fit;
    fit = next;
  }
  throw new CalculationError(
    'The fit of the scale did not converge. Narrow it with --from and --to.',
  );
}

/** The size below which this share of the values that are not zero lie. */
export function sizeQuantile(values: Float64Array, share: number): number {
  const sizes = values.filter((value) => value !== 0).map(Math.abs);
  return sizes.sort()[Math.floor(share * sizes.length)];
}

/** The knee under which the residuals are likeliest, among values half a decade apart. */
export function likeliestKnee(data: Measurement, model: Float64Array): number {
  const highest = 10 * largestSize(data.values);
  const lowest = Math.max(sizeQuantile(data.values, 1 / 20), 1e-17 * highest);
  let best = { knee: data.knee, cost: Infinity };
  for (let knee = lowest; knee <= highest; knee *= Math.sqrt(10)) {
    const { misfit } = fitScale({ ...data, knee }, model);
    // −2 ln(likelihood), with the Jacobian of asinh.
    const cost = sum(data.values.map((value) => Math.log(misfit * (value ** 2 + knee ** 2))));
    if (cost < best.cost) best = { knee, cost };
  }
  return best.knee;
}

/** How many neighbouring residuals count as one: 1 + 2 Σ ρ(lag), while the correlation ρ is positive. */
export function correlationLength({ residuals, misfit }: ScaleFit): number {
  // The residuals are summed in blocks, so that the time is linear in the number of rows.
  const size = Math.ceil(residuals.length / 2000);
  const blocks = new Float64Array(Math.ceil(residuals.length / size));
  residuals.forEach((residual, i) => (blocks[Math.floor(i / size)] += residual));
  let total = 0;
  for (let lag = 0; lag < blocks.length / 2; lag++) {
    const product = dotProduct(blocks.subarray(lag), blocks);
    if (product <= 0) break;
    total += lag === 0 ? product : 2 * product;
  }
  return Math.max(1, total / misfit || 1);
}
