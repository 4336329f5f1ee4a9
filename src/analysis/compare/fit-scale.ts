/** The factor, and perhaps the background, that bring a calculated spectrum nearest a measured one. */
import { CalculationError } from '../../core/errors.js';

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
  readonly scale: number;
  readonly background: number;
  readonly residuals: Float64Array;
  /** χ², the sum of the squared residuals. */
  readonly misfit: number;
}

const MOST_STEPS = 500;

function trial(
  data: Measurement,
  model: Float64Array,
  scale: number,
  background: number,
): ScaleFit {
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
  return { scale, background, residuals, misfit };
}

/** The Gauss-Newton step in ln(scale) and in the background. */
function stepFrom(data: Measurement, model: Float64Array, fit: ScaleFit): [number, number] {
  let [aa, ab, bb, ar, br] = [0, 0, 0, 0, 0];
  for (let i = 0; i < model.length; i++) {
    const signal = fit.scale * model[i];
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
  let sum = 0;
  let total = 0;
  values.forEach((value, i) => {
    if (!(value * model[i] > 0)) return;
    const weight = Math.min(1, (value / knee) ** 2);
    sum += weight * Math.log(value / model[i]);
    total += weight;
  });
  return total > 0 ? Math.exp(sum / total) : 0;
}

export function fitScale(data: Measurement, model: Float64Array): ScaleFit {
  let fit = trial(data, model, firstScale(data, model), 0);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const [growth, rise] = stepFrom(data, model, fit);
    let next = fit;
    for (let share = Math.min(1, 3 / Math.abs(growth)), cuts = 0; cuts < 20; share /= 2, cuts++) {
      next = trial(
        data,
        model,
        fit.scale * Math.exp(share * growth),
        fit.background + share * rise,
      );
      if (next.misfit <= fit.misfit * (1 + 1e-12)) break;
    }
    if (!(next.misfit < fit.misfit * (1 - 1e-7))) return next.misfit < fit.misfit ? next : fit;
    fit = next;
  }
  throw new CalculationError(
    'The fit of the scale did not converge. Narrow it with --from and --to.',
  );
}

/** The knee under which the residuals are likeliest, among values half a decade apart. */
export function likeliestKnee(data: Measurement, model: Float64Array): number {
  const sizes = data.values
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  const highest = 10 * sizes[sizes.length - 1];
  let best = { knee: data.knee, cost: Infinity };
  for (
    let knee = Math.max(sizes[Math.floor(sizes.length / 20)], 1e-17 * highest);
    knee <= highest;
    knee *= Math.sqrt(10)
  ) {
    const { misfit } = fitScale({ ...data, knee }, model);
    // −2 ln(likelihood), with the Jacobian of asinh.
    const cost = data.values.reduce(
      (sum, value) => sum + Math.log(misfit * (value ** 2 + knee ** 2)),
      0,
    );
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
  let sum = 0;
  for (let lag = 0; lag < blocks.length / 2; lag++) {
    const product = blocks.subarray(lag).reduce((total, value, i) => total + value * blocks[i], 0);
    if (product <= 0) break;
    sum += lag === 0 ? product : 2 * product;
  }
  return Math.max(1, sum / misfit || 1);
}
