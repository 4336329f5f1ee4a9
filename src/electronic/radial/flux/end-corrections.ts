import type { NumericRecord } from '../../../core/record.js';
import type { TimeIntegrals } from './time-integrals.js';

/** Intervals that differ by less than this share are equal but for rounding. */
const EQUAL = 1e-6;
/** Intervals in a larger ratio lie at a gap in the samples, where the integrand is zero. */
const LARGEST_RATIO = 6;

interface Sample {
  readonly time: number;
  readonly values: Float64Array;
}

/**
 * What the trapezoidal rule lacks for the fourth order. By the Euler-Maclaurin formula, that is
 * (h₂² − h₁²) f′/12 wherever the interval changes from h₁ to h₂, with h₂ = 0 at the end. The
 * derivative is that of the parabola through three samples.
 */
export class EndCorrections {
  private recent: Sample[] = [];

  /** @param share the part of the integrand that the rule takes at each time. */
  constructor(
    private readonly integrals: TimeIntegrals,
    private readonly share: (time: number) => number,
  ) {}

  add(time: number, values: Float64Array): void {
    const spare = this.recent.length === 3 ? this.recent.shift()?.values : undefined;
    const copy = spare ?? new Float64Array(values.length);
    copy.set(values);
    this.recent.push({ time, values: copy });
    this.correct(1, (first, second) => second ** 2 - first ** 2);
  }

  finish(): void {
    this.correct(2, (_, second) => -(second ** 2));
  }

  save(): NumericRecord {
    const { recent } = this;
    return {
      numbers: Object.fromEntries(recent.map(({ time }, i) => [i, time])),
      arrays: Object.fromEntries(recent.map(({ values }, i) => [i, values.slice()])),
    };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    this.recent = Object.entries(numbers).map(([i, time]) => ({ time, values: arrays[i].slice() }));
  }

  private correct(at: number, change: (first: number, second: number) => number): void {
    if (this.recent.length < 3) return;
    const times = this.recent.map(({ time }) => time);
    const [first, second] = [times[1] - times[0], times[2] - times[1]];
    const factor = change(first, second) / 12;
    if (Math.abs(factor) < EQUAL * first * second) return;
    if (Math.max(first / second, second / first) > LARGEST_RATIO) return;
    this.recent.forEach(({ time, values }, i) => {
      const [a, b] = times.filter((_, other) => other !== i);
      const slope = (2 * times[at] - a - b) / ((time - a) * (time - b));
      this.integrals.add(time, values, factor * slope * this.share(time));
    });
  }
}
