/** Decides what in a sampled field is light, takes the rest away, and says what it did. */
import { isDeepStrictEqual } from 'node:util';
import { largest, largestSize, smallest, sum } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { brief } from '../../../core/numbers.js';
import { areaOf } from '../../../pulse/antiderivative.js';
import { type Baseline, findBaseline } from '../../../pulse/measured/baseline.js';
import { type SmoothField, smoothField } from '../../../pulse/measured/noise.js';
import type { FieldRows } from '../../../pulse/settings.js';

export interface RepairedField extends SmoothField {
  /** Whether the baseline is of the size that a measurement has, and no mere rounding. */
  readonly hasBaseline: boolean;
  /** Whether the field has a net area by design, which must stay. */
  readonly isUnipolar: boolean;
  readonly steps: string[];
}

/** The height of a baseline, over the peak field. */
const BASELINE = { least: 1e-4, measured: 1e-3, most: 0.2 };
/** The net area, over the peak A. A formula that is tabulated until it has fallen to 1% leaves less than `measured`. */
const AREA = { least: 5e-5, measured: 0.02 };
/** |∫E dt| / ∫|E| dt. A baseline of a tenth of the peak under the pulse gives 0.15. */
const POLARITY = { ofBaseline: 0.2, unipolar: 0.5, oneSign: 0.99 };
/** From this share of the peak on, the envelope at an end shows that the table stops in the light. */
const CUT = 0.15;

const EITHER = 'Add clean: false to take it as it stands, or clean: true to remove that.';

function polarityOf({ times, fields }: FieldRows): number {
  const weighted = fields.map(
    (field, i) => field * (times[Math.min(i + 1, times.length - 1)] - times[Math.max(i - 1, 0)]),
  );
  return Math.abs(sum(weighted)) / sum(weighted.map(Math.abs));
}

function envelopeAtEnds({ times, fields }: FieldRows, frequency: number): number {
  const last = times.length - 1;
  const at = (end: number, next: number): number =>
    Math.hypot(fields[end], (fields[next] - fields[end]) / (times[next] - times[end]) / frequency);
  return Math.max(at(0, 1), at(last, last - 1));
}

function smoothingSteps({ isRetimed, noise, refinement }: SmoothField, peak: number): string[] {
  return [
    isRetimed && 'its times were rounded, and are made even again',
    noise > 0 && `rounding or noise of ${brief(noise / peak, 2)} of the peak is filtered out`,
    refinement > 1 &&
      `its rows are few, so it is sampled ${refinement} times as finely, as a band-limited field`,
  ].filter((step) => step !== false);
}

/** The last few tables with their parts: every point of a scan reads the same ones. */
let recent: { given: FieldRows; smooth: SmoothField; baseline: Baseline }[] = [];

function partsOf(given: FieldRows): (typeof recent)[number] {
  const known = recent.find((entry) => isDeepStrictEqual(entry.given, given));
  if (known) return known;
  const smooth = smoothField(given);
  recent = [{ given, smooth, baseline: findBaseline(smooth) }, ...recent.slice(0, 2)];
  return recent[0];
}

/**
 * @param isStated whether the header says that it is a field in time, in a physical unit.
 * @param isForced whether the user has asked for it to be cleaned.
 */
export function repairField(given: FieldRows, isStated: boolean, isForced: boolean): RepairedField {
  const { smooth, baseline } = partsOf(given);
  const { times, fields, frequency, noise } = smooth;
  const { level, whole } = baseline;
  const levels = times.map(level);
  const open = { times, fields: fields.map((field, i) => field - levels[i]) };
  const peak = largestSize(open.fields);
  const steps = smoothingSteps(smooth, peak);
  const kept = { ...smooth, steps, hasBaseline: false, isUnipolar: false };

  const area = Math.abs(areaOf(times, fields));
  const height = largestSize(levels) / peak;
  const drift = (area * frequency) / peak;
  const isCut = envelopeAtEnds(open, frequency) > CUT * peak;
  // A sudden start is the user's own, as long as it leaves no area.
  const isNotable = isCut ? drift > AREA.measured : height > BASELINE.least || drift > AREA.least;
  if (!isNotable && (noise === 0 || isCut)) return kept;

  // An offset of any size is a digitizer's zero, unless the field has a unit.
  const swing = (largest(levels) - smallest(levels)) / peak;
  const isLarge = (isStated ? height : swing) > BASELINE.most;
  const polarity = polarityOf(open);
  const isUnclear = isLarge || isCut || polarity > POLARITY.ofBaseline;
  const isOneSided = polarity > POLARITY.unipolar || polarityOf(smooth) > POLARITY.oneSign;
  if (isUnclear && isStated && !isForced && isOneSided) return { ...kept, isUnipolar: true };
  if (polarity > POLARITY.unipolar) {
    throw new InputError(
      'the table hardly changes sign, as an envelope, an intensity or a unipolar pulse does',
      'Give the field with its carrier. For a unipolar pulse, set clean: false.',
    );
  }
  if (isUnclear && !isForced) {
    const cause = isCut
      ? 'it starts or ends while the light is on, which leaves a net area'
      : isLarge
        ? `it has a slow part of ${brief(height, 2)} of its peak, which may be a baseline or a static field`
        : `it has a net area of ${brief(polarity, 2)} of ∫|E| dt, which may be a baseline or a unipolar pulse`;
    throw new InputError(`the table is no travelling pulse: ${cause}`, EITHER);
  }
  const removed = times.map(whole);
  const share = largestSize(removed) / peak;
  // White noise adds up to an area as a random walk does.
  const chance = (4 * noise * (times[times.length - 1] - times[0])) / Math.sqrt(given.times.length);
  const words = `a baseline of up to ${brief(share, 2)} of the peak, with a net area of ${brief(drift, 2)} of the peak A, is subtracted`;
  return {
    ...kept,
    fields: fields.map((field, i) => field - removed[i]),
    hasBaseline:
      (drift > AREA.measured && area > chance) ||
      height > Math.max(BASELINE.measured, (3 * noise) / peak),
    steps: isNotable ? [...steps, words] : steps,
  };
}
