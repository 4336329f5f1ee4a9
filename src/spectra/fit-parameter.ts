/** The value of a scanned parameter, between the scan's points, that fits a measurement best. */
import { largest } from '../core/arrays.js';
import { lagrangeBasis } from '../linalg/lagrange.js';
import { addMultiple } from '../linalg/real-vector.js';
import { intervalOf } from '../linalg/spline.js';
import { correlationLength, fitScale, type Measurement, type ScaleFit } from './fit-scale.js';

/** The calculated spectrum, on the measurement's rows, at each of the ascending `positions`. */
export interface Family {
  readonly positions: readonly number[];
  readonly models: readonly Float64Array[];
}

export interface Optimum extends ScaleFit {
  readonly position: number;
  readonly model: Float64Array;
  /** The misfit along the parameter. */
  readonly profile: readonly { readonly position: number; readonly misfit: number }[];
}

const TRIALS_PER_INTERVAL = 8;
/** A gap in the scan over the one that leaving out a point makes. */
const GAP_RATIO = 0.5;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Yields rise steeply, so it is their logarithms that are joined, by the cubic through four points. */
function interpolator({ positions, models }: Family): (position: number) => Float64Array {
  const isSigned = models.some((model) => model.some((value) => value < 0));
  const floor = 1e-18 * largest(models.map(largest)) + Number.MIN_VALUE;
  const levels = isSigned
    ? models
    : models.map((model) => model.map((value) => Math.log(value + floor)));
  return (position) => {
    const first = Math.max(0, Math.min(intervalOf(positions, position) - 1, positions.length - 4));
    const near = positions.slice(first, first + 4);
    const sum = new Float64Array(models[0].length);
    near.forEach((_, k) => addMultiple(sum, lagrangeBasis(near, k, position), levels[first + k]));
    return isSigned ? sum : sum.map(Math.exp);
  };
}

function goldenMinimum(f: (x: number) => number, from: number, to: number): number {
  let [a, b] = [from, to];
  let [x, y] = [b - GOLDEN * (b - a), a + GOLDEN * (b - a)];
  let [fx, fy] = [f(x), f(y)];
  for (let pass = 0; pass < 20; pass++) {
    if (fx < fy) {
      [b, y, fy] = [y, x, fx];
      fx = f((x = b - GOLDEN * (b - a)));
    } else {
      [a, x, fx] = [x, y, fy];
      fy = f((y = a + GOLDEN * (b - a)));
    }
  }
  return (a + b) / 2;
}

export function fitParameter(data: Measurement, family: Family): Optimum {
  const { positions, models } = family;
  if (positions.length === 1)
    return { ...fitScale(data, models[0]), position: positions[0], model: models[0], profile: [] };
  const modelAt = interpolator(family);
  const misfitAt = (position: number): number => fitScale(data, modelAt(position)).misfit;
  const trials = positions.flatMap((from, i) =>
    Array.from({ length: i + 1 < positions.length ? TRIALS_PER_INTERVAL : 1 }, (_, k) =>
      k === 0 ? from : from + ((positions[i + 1] - from) * k) / TRIALS_PER_INTERVAL,
    ),
  );
  const profile = trials.map((position) => ({ position, misfit: misfitAt(position) }));
  const best = profile.indexOf(profile.reduce((a, b) => (b.misfit < a.misfit ? b : a)));
  const position = goldenMinimum(
    misfitAt,
    trials[Math.max(0, best - 1)],
    trials[Math.min(trials.length - 1, best + 1)],
  );
  const model = modelAt(position);
  return { ...fitScale(data, model), position, model, profile };
}

/**
 * How far the parameter may move before χ² has risen by 1. The residuals give the size of the noise,
 * and those that are correlated count as one, so a calculation that fits badly gives a wide range.
 */
export function statisticalError(data: Measurement, family: Family, optimum: Optimum): number {
  const { position, misfit, profile } = optimum;
  const variance = misfit / Math.max(1, data.values.length - 3);
  const rise = (data.errors ? Math.max(1, variance) : variance) * correlationLength(optimum);
  const modelAt = interpolator(family);
  const [low, high] = [family.positions[0], family.positions[family.positions.length - 1]];
  const distances = [low, high].map((end) => {
    const within = profile.filter(
      (trial) =>
        trial.misfit <= misfit + rise && (trial.position - position) * (end - position) > 0,
    );
    let inside = within.at(end === low ? 0 : -1)?.position ?? position;
    let outside = end;
    for (let pass = 0; pass < 20; pass++) {
      const middle = (inside + outside) / 2;
      if (fitScale(data, modelAt(middle)).misfit <= misfit + rise) inside = middle;
      else outside = middle;
    }
    return Math.abs(outside - position);
  });
  return Math.max(...distances);
}

/** One of the scan's points as a measurement without noise, and the points about it. */
interface LeftOut {
  readonly position: number;
  readonly data: Measurement;
  readonly rest: Family;
}

/** The `count` inner points that are nearest the optimum, each left out in turn. */
function leftOut(
  data: Measurement,
  { positions, models }: Family,
  optimum: Optimum,
  count: number,
): LeftOut[] {
  const distance = (index: number): number => Math.abs(positions[index] - optimum.position);
  const inner = [...positions.keys()].slice(1, -1).sort((a, b) => distance(a) - distance(b));
  return inner.slice(0, count).map((index) => {
    const { scale, background } = fitScale(data, models[index]);
    const near = <T>(all: readonly T[]): T[] =>
      all.filter((_, i) => i !== index && Math.abs(i - index) <= 2);
    return {
      position: positions[index],
      data: { ...data, values: models[index].map((value) => scale * value + background) },
      rest: { positions: near(positions), models: near(models) },
    };
  });
}

/**
 * Near resonances a yield jumps about from one point of the scan to the next, and no curve through
 * them is to be trusted. So each row's variance gains that of its interpolation, beside the noise.
 */
export function trustInRows(data: Measurement, family: Family, optimum: Optimum): Float64Array {
  const { residuals } = optimum;
  const scatter =
    residuals.reduce((sum, value, i) => sum + (value - (residuals[i - 1] ?? value)) ** 2, 0) /
    (2 * residuals.length);
  // A smooth measurement must not leave the whole fit to a few rows.
  const noise = Math.max(scatter, (0.01 * optimum.misfit) / residuals.length);
  const misses = leftOut(data, family, optimum, 4).map(
    (out) => fitScale(out.data, interpolator(out.rest)(out.position)).residuals,
  );
  return residuals.map((_, i) => {
    const doubt = misses.reduce((sum, miss) => sum + (GAP_RATIO * miss[i]) ** 2 / misses.length, 0);
    return Math.sqrt(noise / (noise + doubt)) || 1;
  });
}

/** The distance between the scan's points on either side of the optimum. */
export function gapAt({ positions }: Family, { position }: Optimum): number {
  const below = intervalOf(positions, position);
  return positions[below + 1] - positions[below];
}

/**
 * The misfit of the curve through the other points over that of the nearest alone: near 0 if the
 * spectrum moves smoothly along the scan, as a cutoff does, and 1 if it jumps about, as a plateau does.
 */
function roughness({ data, rest, position }: LeftOut): number {
  const ofCurve = fitScale(data, interpolator(rest)(position)).misfit;
  const ofPoints = rest.models.map((model) => fitScale(data, model).misfit);
  return Math.min(1, ofCurve / Math.min(...ofPoints) || 0);
}

/**
 * The error from the spacing of the scan: by how much the nearest points are missed when left out.
 * In a rough family they may be found by chance, and then nothing within a gap is known.
 */
export function interpolationError(data: Measurement, family: Family, optimum: Optimum): number {
  const [outs, gap] = [leftOut(data, family, optimum, 2), gapAt(family, optimum)];
  if (outs.length === 0) return GAP_RATIO * gap;
  const misses = outs.map((out) => fitParameter(out.data, out.rest).position - out.position);
  const rough = outs.reduce((sum, out) => sum + roughness(out), 0) / outs.length;
  return GAP_RATIO * Math.max(Math.hypot(...misses) / Math.sqrt(misses.length), rough * gap);
}
