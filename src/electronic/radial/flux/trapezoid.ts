import type { NumericRecord } from '../../../core/record.js';
import type { TimeIntegrals } from './time-integrals.js';

/** The trapezoidal rule on samples whose times are not known in advance. */
export class Trapezoid {
  /** The last sample, and the half of its width that is known. */
  private last: { time: number; width: number };
  private readonly values: Float64Array;

  /** @param share the part of the integrand that this rule takes at each time. */
  constructor(
    private readonly integrals: TimeIntegrals,
    private readonly share: (time: number) => number,
    length: number,
  ) {
    this.last = { time: 0, width: 0 };
    this.values = new Float64Array(length);
  }

  get lastTime(): number {
    return this.last.time;
  }

  add(time: number, values: Float64Array): void {
    const half = (time - this.last.time) / 2;
    const weight = (this.last.width + half) * this.share(this.last.time);
    if (weight > 0) this.integrals.add(this.last.time, this.values, weight);
    this.last = { time, width: half };
    this.values.set(values);
  }

  finish(): void {
    this.add(this.last.time, this.values);
  }

  save(): NumericRecord {
    return { numbers: { ...this.last }, arrays: { values: this.values.slice() } };
  }

  restore({ numbers: { time, width }, arrays }: NumericRecord): void {
    this.last = { time, width };
    this.values.set(arrays.values);
  }
}
