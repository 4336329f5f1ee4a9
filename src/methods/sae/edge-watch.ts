import type { Channels } from '../../electronic/radial/channels.js';
import { type WaveKernels, LANES } from '../../kernels/wave-types.js';
import type { SaeNumerics } from './settings.js';
import type { WaveFunction } from './wave-function.js';

/** Below this, 1 − norm is the rounding of many steps. */
const ROUNDING_FLOOR = 1e-11;

/**
 * The population, over `tolerance`, at which the outermost rows in use call for more. What the last
 * row reflects returns to the nucleus, and shows by its amplitude under the harmonics of a weak field.
 */
const FRONT_POPULATION = 1e-18;

/** Watches the population at the edges of the basis: the highest l, the front of the wave, the wall. */
export class EdgeWatch {
  /** The largest populations seen so far. */
  peaks = { freed: ROUNDING_FLOOR, highestL: 0, wall: 0 };

  /** @param coreRows the rows that hold the initial state. What has left them counts as freed. */
  constructor(
    private readonly kernels: WaveKernels,
    private readonly numerics: SaeNumerics,
    private readonly coreRows: number,
  ) {}

  needsMoreRows(wave: WaveFunction): boolean {
    const outermost = this.kernels.population(wave, wave.rows - LANES, 0);
    if (wave.rows < wave.stride) return outermost > FRONT_POPULATION * this.numerics.tolerance;
    this.peaks.wall = Math.max(this.peaks.wall, outermost);
    return false;
  }

  needsMoreL(wave: WaveFunction, channels: Channels): boolean {
    const { peaks, numerics } = this;
    const highest = this.kernels.population(
      wave,
      0,
      channels.countUpTo(channels.l[wave.channels - 1] - 2),
    );
    peaks.highestL = Math.max(peaks.highestL, highest);
    if (!numerics.grow) return false;
    const limit = numerics.lTolerance;
    if (highest > limit * peaks.freed) peaks.freed = this.freed(wave);
    return highest > limit * peaks.freed;
  }

  freed(wave: WaveFunction): number {
    return Math.max(this.peaks.freed, 1 - wave.normWithin(this.coreRows));
  }
}
