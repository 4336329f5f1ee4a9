/** The Gabor transform: the emitted spectrum under a sliding Gaussian window. */
import FFT from 'fft.js';
import { clamp } from '../../core/numbers.js';
import { type Vector3, ZERO } from '../../core/vector.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';
import type { SpectrumSettings } from '../../contracts/run-context.js';
import { LARMOR_FACTOR } from '../hhg/spectrum.js';
import { nyquistFrequency } from '../signal/axis.js';
import type { Weight } from '../signal/windows.js';

/** The window is cut at this many σ, where it is 2e-11. */
const REACH = 7;
/** A map is sampled more finely than it resolves, while that leaves it about this many cells. */
const CELLS = 50_000;

type GaborSettings = Pick<SpectrumSettings, 'gaborWidth' | 'maxEnergy'>;

/** The spectrum about one time, at the frequencies k × step. */
export interface GaborSlice {
  readonly time: number;
  readonly step: number;
  readonly intensity: Float64Array;
}

/** Where the map is sampled: at every `hop`th row, and at every `stride`th frequency of an FFT. */
interface MapSampling {
  /** The rows that the window takes to each side. */
  readonly reach: number;
  readonly hop: number;
  readonly size: number;
  readonly stride: number;
  readonly step: number;
  readonly count: number;
}

/** Steps of at most σ in time and 1/σ in frequency, with which sums over the map are its integrals. */
function chooseSampling(time: TimeGrid, { gaborWidth, maxEnergy }: GaborSettings): MapSampling {
  const duration = time.end - time.start;
  const highest = Math.min(maxEnergy, nyquistFrequency(time));
  const fineness = clamp(Math.sqrt(CELLS / (duration * highest)), 1, 4);
  const width = Math.min(gaborWidth, duration) / time.sample;
  const reach = Math.min(rowCount(time), Math.ceil(REACH * width));
  const fewestBins = 2 * Math.PI * fineness * width;
  const size = 2 ** Math.ceil(Math.log2(Math.max(16, 2 * reach + 1, fewestBins)));
  const stride = Math.floor(size / fewestBins);
  const step = (2 * Math.PI * stride) / (size * time.sample);
  const hop = Math.max(1, Math.floor(width / fineness));
  return { reach, hop, size, stride, step, count: Math.floor(highest / step + 1e-9) + 1 };
}

/**
 * 2/(3πc³) |∫ a(t′) g(t′ − t) exp(−iωt′) dt′|², summed over the three components, with
 * g(τ) = (πσ²)^(−1/4) exp(−τ²/2σ²). Since ∫g² dτ = 1, it is the power radiated per unit of
 * frequency. The acceleration counts as 0 outside the run. Memory goes with σ, not with the run.
 *
 * @param accelerations one for each row of `time`.
 * @param weight a factor on them.
 */
export function* gaborMap(
  accelerations: Iterable<Vector3>,
  time: TimeGrid,
  settings: GaborSettings,
  weight: Weight = () => 1,
): Generator<GaborSlice> {
  const { reach, hop, size, stride, step, count } = chooseSampling(time, settings);
  const { gaborWidth: sigma } = settings;
  const norm = time.sample / Math.sqrt(sigma * Math.sqrt(Math.PI));
  const window = Float64Array.from(
    { length: 2 * reach + 1 },
    (_, n) => norm * Math.exp(-0.5 * (((n - reach) * time.sample) / sigma) ** 2),
  );
  // The last rows of each component. A row takes the place of the oldest one.
  const rings = [0, 1, 2].map(() => new Float64Array(window.length));
  const fft = new FFT(size);
  const windowed = new Float64Array(size);
  const transformed = new Float64Array(2 * size);
  const spectrumBefore = (row: number): Float64Array => {
    const intensity = new Float64Array(count);
    for (const ring of rings) {
      if (ring.every((value) => value === 0)) continue;
      for (let n = 0; n < ring.length; n++) windowed[n] = window[n] * ring[(row + n) % ring.length];
      fft.realTransform(transformed, windowed);
      for (let k = 0, i = 0; k < count; k++, i += 2 * stride)
        intensity[k] += LARMOR_FACTOR * (transformed[i] ** 2 + transformed[i + 1] ** 2);
    }
    return intensity;
  };

  const lastRow = rowCount(time) - 1;
  function* padded(): Generator<Vector3> {
    yield* accelerations;
    for (let i = 0; i < reach; i++) yield ZERO;
  }
  let row = 0;
  for (const acceleration of padded()) {
    const share = row === 0 || row === lastRow ? 0.5 : 1;
    const factor = share * weight(time.start + row * time.sample);
    for (let i = 0; i < 3; i++) rings[i][row % window.length] = factor * acceleration[i];
    const middle = row++ - reach;
    if (middle >= 0 && middle % hop === 0)
      yield { time: time.start + middle * time.sample, step, intensity: spectrumBefore(row) };
  }
}
