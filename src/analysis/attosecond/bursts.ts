/** The light in time that a band of the emitted spectrum makes. */
import { largest, sum } from '../../core/arrays.js';
import { clamp } from '../../core/numbers.js';
import {
  cropped,
  type EvenSeries,
  fourier,
  fullWidth,
  multiplied,
  powerOf,
} from '../../pulse/even-series.js';

interface PowerSeries extends Pick<EvenSeries, 'start' | 'step'> {
  /** The radiated power, averaged over the band's carrier. */
  readonly power: Float64Array;
}

export interface BandPulse extends PowerSeries {
  readonly energy: number;
  /** The time of the highest burst, and the full width at half maximum of its power. */
  readonly peakTime: number;
  readonly duration: number;
  /** The burst's duration under a flat spectral phase. */
  readonly fourierLimit: number;
  /** The highest power outside that burst, over its own. */
  readonly satellite: number;
}

/** Points in time for each frequency of the band, which gives some thirty across the shortest burst. */
const OVERSAMPLING = 32;

function powerInTime(bands: readonly EvenSeries[], from: number, to: number): PowerSeries {
  const signals = bands.map((band) =>
    cropped(fourier(band, 1, (from + to) / 2, OVERSAMPLING * band.re.length), from, to),
  );
  const power = signals
    .map(powerOf)
    .reduce((total, each) => total.map((value, n) => value + each[n]));
  // By Parseval's theorem, the power's integral is that of dW/dω over the band.
  return { ...signals[0], power: power.map((value) => value / (2 * Math.PI)) };
}

function satelliteOf(power: Float64Array, top: number): number {
  const foot = (direction: number): number => {
    let n = top;
    while (power[n + direction] < power[n] || power[n + direction] > power[top] / 2) n += direction;
    return n;
  };
  const outside = [power.subarray(0, foot(-1)), power.subarray(foot(1) + 1)];
  return Math.max(0, ...outside.map(largest)) / power[top];
}

/**
 * @param components the emitted field's transform along each axis, whose squares sum to dW/dω.
 * @param transmission of the intensity, at each photon energy in `band`.
 */
export function bandPulse(
  components: readonly EvenSeries[],
  band: readonly [number, number],
  transmission: (energy: number) => number,
  span: readonly [number, number],
): BandPulse {
  const bands = components.map((series) =>
    multiplied(cropped(series, ...band), (energy) => {
      const inside = Math.min(energy - band[0], band[1] - energy) / series.step + 0.5;
      return [Math.sqrt(clamp(inside, 0, 1) * transmission(energy)), 0];
    }),
  );
  const { start, step, power } = powerInTime(bands, ...span);
  const flat = bands.map((each) => ({
    ...each,
    re: powerOf(each).map(Math.sqrt),
    im: each.im.map(() => 0),
  }));
  const half = (span[1] - span[0]) / 2;
  const top = power.indexOf(largest(power));
  return {
    start,
    step,
    power,
    energy: step * sum(power),
    peakTime: start + top * step,
    duration: step * fullWidth(power, 'peak'),
    fourierLimit: step * fullWidth(powerInTime(flat, -half, half).power, 'peak'),
    satellite: satelliteOf(power, top),
  };
}
