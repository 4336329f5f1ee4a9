/** How far the truth may lie from a fitted parameter. Twice the uncertainty covers it in 95% of fits. */
import { range, sum } from '../../core/arrays.js';
import { clamp } from '../../core/numbers.js';
import { intervalOf } from '../../linalg/spline.js';
import {
  type ModelFamily,
  interpolator,
  type Optimum,
  pointsAbout,
  type ProfilePoint,
} from './fit-parameter.js';
import { correlationLength, fitScale, type Measurement } from './fit-scale.js';

/** The scan's step, over the gap that holding out one point leaves. */
const GAP_RATIO = 0.5;
/** The probability within two standard deviations of a Gaussian. */
const COVERAGE = 0.9545;
/** How many steps of the scan a fit is off where interpolation predicts nothing, as measured on seeded fits. */
const ROUGH_MISS = 0.6;
/** The likelihood is summed in this many steps from one trial to the next. */
const STEPS = 16;

/** One of the scan's points as a measurement without noise, and the points about it. */
interface HeldOutPoint {
  readonly position: number;
  readonly data: Measurement;
  readonly rest: ModelFamily;
}

/** The `count` inner points that are nearest the optimum, each held out in turn, for cross-validation. */
function heldOut(
  data: Measurement,
  { positions, models }: ModelFamily,
  optimum: Optimum,
  count: number,
): HeldOutPoint[] {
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
export function trustInRows(
  data: Measurement,
  family: ModelFamily,
  optimum: Optimum,
): Float64Array {
  const { residuals } = optimum;
  const scatter =
    residuals.reduce((sum, value, i) => sum + (value - (residuals[i - 1] ?? value)) ** 2, 0) /
    (2 * residuals.length);
  // A smooth measurement must not leave the whole fit to a few rows.
  const noise = Math.max(scatter, (0.01 * optimum.misfit) / residuals.length);
  const misses = heldOut(data, family, optimum, 4).map(
    (out) => fitScale(out.data, interpolator(out.rest)(out.position)).residuals,
  );
  return residuals.map((_, i) => {
    const doubt = misses.reduce((sum, miss) => sum + (GAP_RATIO * miss[i]) ** 2 / misses.length, 0);
    return Math.sqrt(noise / (noise + doubt)) || 1;
  });
}

/** The distance between the scan's points on either side of the optimum. */
export function gapAt({ positions }: ModelFamily, { position }: Optimum): number {
  const below = intervalOf(positions, position);
  return positions[below + 1] - positions[below];
}

/**
 * The misfit of the curve through the other points over that of the nearest alone: near 0 if the
 * spectrum moves smoothly along the scan, as a cutoff does, and 1 if it jumps about, as a plateau does.
 */
function roughness({ data, rest, position }: HeldOutPoint): number {
  const ofCurve = fitScale(data, interpolator(rest)(position)).misfit;
  const ofPoints = rest.models.map((model) => fitScale(data, model).misfit);
  return Math.min(1, ofCurve / Math.min(...ofPoints) || 0);
}

/** The variance of the rows that decide the fit over that of all, which is above 1 for counted events. */
function noiseRatio(data: Measurement, family: ModelFamily, optimum: Optimum): number {
  const { position, residuals, misfit } = optimum;
  const modelAt = interpolator(family);
  const [below, above] = [-0.01, 0.01].map(
    (share) => fitScale(data, modelAt(position + share * gapAt(family, optimum))).residuals,
  );
  const leverage = above.map((value, i) => (value - below[i]) ** 2);
  const variance = sum(leverage.map((weight, i) => weight * residuals[i] ** 2)) / sum(leverage);
  return Math.max(1, (variance * residuals.length) / misfit || 1);
}

/** The optimum's profile with more trials, which close in on it from half a gap away. */
function finerProfile(data: Measurement, family: ModelFamily, optimum: Optimum): ProfilePoint[] {
  const { positions } = family;
  const modelAt = interpolator(family);
  const near = range(-12, 13)
    .map(
      (i) => optimum.position + (gapAt(family, optimum) / 2) * Math.sign(i) * Math.abs(i / 12) ** 3,
    )
    .filter((position) => position >= positions[0] && position <= positions[positions.length - 1])
    .map((position) => ({ position, misfit: fitScale(data, modelAt(position)).misfit }));
  return [...optimum.profile, ...near];
}

/**
 * Half the distance from the optimum within which 95% of the likelihood lies, other minima included.
 * The size of the noise comes from the residuals, and those that are correlated count as one. With ν
 * independent ones, the likelihood is Student's, (1 + Δχ²/χ²)^(−ν/2).
 *
 * @param rivals the fits at the other values of any other scanned keys.
 */
export function statisticalError(
  data: Measurement,
  family: ModelFamily,
  optimum: Optimum,
  rivals: readonly Optimum[] = [],
): number {
  const free = data.values.length - (data.hasBackground ? 3 : 2);
  const independent = Math.max(2, free / correlationLength(optimum));
  const least = data.errors ? free : Number.MIN_VALUE;
  const noise = Math.max(least, optimum.misfit * noiseRatio(data, family, optimum));
  const profiles = [
    finerProfile(data, family, optimum),
    ...rivals.map((rival) => [...rival.profile, rival]),
  ];
  const pieces = profiles.flatMap((profile) => {
    const trials = profile.toSorted((a, b) => a.position - b.position);
    // Near a minimum √Δχ² is linear in the position, so that is what is interpolated.
    const roots = trials.map(({ misfit }) => Math.sqrt(Math.max(0, misfit - optimum.misfit)));
    return trials.slice(1).flatMap(({ position }, i) =>
      range(0, STEPS).map((k) => {
        const share = (k + 0.5) / STEPS;
        const width = position - trials[i].position;
        const root = roots[i] + share * (roots[i + 1] - roots[i]);
        return {
          distance: Math.abs(trials[i].position + share * width - optimum.position),
          weight: width * (1 + root ** 2 / noise) ** (-independent / 2),
        };
      }),
    );
  });
  let missing = COVERAGE * sum(pieces.map(({ weight }) => weight));
  const edge = pieces
    .sort((a, b) => a.distance - b.distance)
    .find(({ weight }) => (missing -= weight) <= 0);
  return (edge?.distance ?? 0) / 2;
}

/** The part of χ² that is smooth from row to row, as a wrong spectrum's is and noise is not. */
function smoothMisfit({ residuals, misfit }: Optimum): number {
  const bends = residuals
    .slice(2)
    .map((value, i) => (value - 2 * residuals[i + 1] + residuals[i]) ** 2);
  return Math.max(0, misfit - (sum(bends) * residuals.length) / (6 * bends.length));
}

/**
 * The error from the spacing of the scan. The nearest points are left out in turn, and how badly the
 * others predict them gives the error across a double gap. That is scaled to the real gap by the
 * smooth misfit that the fit leaves, and to no less than a cubic's error would be.
 */
export function interpolationError(
  data: Measurement,
  family: ModelFamily,
  optimum: Optimum,
): number {
  const outs = heldOut(data, family, optimum, 4);
  const gap = gapAt(family, optimum);
  if (outs.length === 0) return GAP_RATIO * gap;
  const meanOf = (of: (out: HeldOutPoint) => number): number => sum(outs.map(of)) / outs.length;
  const miss = ROUGH_MISS * gap * Math.sqrt(meanOf(roughness));
  const misfit = meanOf((out) => fitScale(out.data, interpolator(out.rest)(out.position)).misfit);
  // A cubic's error goes as the product of the distances to its points: 2 × 1 × 1 × 2 gaps for one left out.
  const ofCubic = family.positions
    .slice(...pointsAbout(family.positions, optimum.position))
    .reduce((product, position) => product * Math.abs((optimum.position - position) / gap), 1 / 4);
  return miss * clamp(Math.sqrt(smoothMisfit(optimum) / misfit) || 0, Math.min(1, ofCubic), 1);
}
