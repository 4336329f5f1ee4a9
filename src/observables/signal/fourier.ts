import FFT from 'fft.js';
import type { Vector3 } from '../../core/vector.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { Weight } from './windows.js';

/** The frequencies k × step, for k = 0 … count − 1. */
export interface FrequencyAxis {
  readonly step: number;
  readonly count: number;
}

/** sum += factor × exp(−iω delay) × transform, with the real and imaginary parts in turn. */
export function addDelayed(
  sum: Float64Array,
  transform: Float64Array,
  { step, count }: FrequencyAxis,
  delay: number,
  factor: number,
): void {
  if (factor === 0) return;
  for (let k = 0; k < count; k++) {
    const cos = factor * Math.cos(k * step * delay);
    const sin = factor * Math.sin(k * step * delay);
    sum[2 * k] += transform[2 * k] * cos + transform[2 * k + 1] * sin;
    sum[2 * k + 1] += transform[2 * k + 1] * cos - transform[2 * k] * sin;
  }
}

/**
 * Σ x(n) exp(−iω n Δt) on any even frequency axis, for several real series that arrive a row at a
 * time. Memory goes with the axis, not with the series: each block of rows is transformed by
 * Bluestein's method, in which kn = (k² + n² − (k − n)²)/2 turns the sum into a convolution.
 */
export class StreamedFourierSum {
  private readonly fft: FFT;
  private readonly blockLength: number;
  /** The transform of exp(+iθ j²/2), with θ = step × Δt. Complex arrays are interleaved. */
  private readonly kernel: Float64Array;
  private readonly work: Float64Array;
  private readonly transformed: Float64Array;
  private readonly blocks: Float64Array[];
  private readonly sums: Float64Array[];
  private readonly angle: number;
  private filled = 0;
  private rowsDone = 0;

  constructor(
    private readonly axis: FrequencyAxis,
    timeStep: number,
    series: number,
  ) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(1024, 1.5 * axis.count)));
    this.fft = new FFT(size);
    this.angle = axis.step * timeStep;
    this.blockLength = size - axis.count + 1;
    this.blocks = Array.from({ length: series }, () => new Float64Array(this.blockLength));
    this.sums = Array.from({ length: series }, () => new Float64Array(2 * axis.count));
    this.kernel = new Float64Array(2 * size);
    this.work = new Float64Array(2 * size);
    this.transformed = new Float64Array(2 * size);
    for (let index = 0; index < size; index++) {
      const lag = index < axis.count ? index : index - size;
      this.work[2 * index] = Math.cos((this.angle * lag * lag) / 2);
      this.work[2 * index + 1] = Math.sin((this.angle * lag * lag) / 2);
    }
    this.fft.transform(this.kernel, this.work);
  }

  /** The next value of each series, times `weight`. */
  add(values: ArrayLike<number>, weight: number): void {
    for (let i = 0; i < this.blocks.length; i++) this.blocks[i][this.filled] = weight * values[i];
    if (++this.filled === this.blockLength) this.flush();
  }

  /** For each series, the real and imaginary parts in turn. */
  finish(): readonly Float64Array[] {
    this.flush();
    return this.sums;
  }

  private flush(): void {
    this.blocks.forEach((block, i) => {
      const values = block.subarray(0, this.filled);
      if (values.some((value) => value !== 0)) this.accumulate(values, this.sums[i]);
    });
    this.rowsDone += this.filled;
    this.filled = 0;
  }

  private accumulate(values: Float64Array, sum: Float64Array): void {
    const { work, transformed, kernel, angle } = this;
    work.fill(0);
    for (let n = 0; n < values.length; n++) {
      work[2 * n] = values[n] * Math.cos((angle * n * n) / 2);
      work[2 * n + 1] = -values[n] * Math.sin((angle * n * n) / 2);
    }
    this.fft.transform(transformed, work);
    for (let i = 0; i < work.length; i += 2) {
      work[i] = transformed[i] * kernel[i] - transformed[i + 1] * kernel[i + 1];
      work[i + 1] = transformed[i] * kernel[i + 1] + transformed[i + 1] * kernel[i];
    }
    this.fft.inverseTransform(transformed, work);
    for (let k = 0; k < this.axis.count; k++) {
      const phase = angle * k * (k / 2 + this.rowsDone);
      const cos = Math.cos(phase);
      const sin = Math.sin(phase);
      sum[2 * k] += transformed[2 * k] * cos + transformed[2 * k + 1] * sin;
      sum[2 * k + 1] += transformed[2 * k + 1] * cos - transformed[2 * k] * sin;
    }
  }
}

/**
 * ∫ f(t) w(t) exp(−iω(t − start)) dt along x, y and z, by the trapezoidal rule over the rows of `time`.
 *
 * @param lastRow the row that ends the integral, and so counts half.
 */
export function seriesTransform(
  series: Iterable<Vector3>,
  time: TimeGrid,
  axis: FrequencyAxis,
  weight: Weight,
  lastRow = rowCount(time) - 1,
): readonly Float64Array[] {
  const transform = new StreamedFourierSum(axis, time.sample, 3);
  let row = 0;
  for (const values of series) {
    const share = row === 0 || row === lastRow ? 0.5 : 1;
    transform.add(values, share * time.sample * weight(time.start + row++ * time.sample));
  }
  return transform.finish();
}
