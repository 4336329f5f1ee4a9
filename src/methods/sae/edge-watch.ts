import type { Channels } from '../../atom/channels.js';
import { brief } from '../../core/numbers.js';
import { type Kernels, LANES } from '../../kernels/kernels.js';
import type { SaeNumerics } from './settings.js';
import type { WaveFunction } from './wave-function.js';

/** Below this, 1 − norm is the rounding of many steps. */
const ROUNDING_FLOOR = 1e-11;

/** The share of the freed electrons, over `tolerance`, that may be in the two highest l. */
const HIGHEST_L_SHARE = 0.2;
/** The same for the last points before the wall. */
const WALL_SHARE = 1;
/** The population, over `tolerance`, at which the outermost rows in use call for more. */
const FRONT_POPULATION = 1e-13;

/** Of the largest populations seen at the edges of the basis, beside the `freed` one. */
export function edgeWarnings(
  numerics: Pick<SaeNumerics, 'tolerance' | 'lMax'> & { grid: { box: number } },
  peaks: { highestL: number; wall: number },
  freed: number,
): string[] {
  const limit = numerics.tolerance * freed;
  const warnings: string[] = [];
  if (peaks.highestL > 20 * HIGHEST_L_SHARE * limit) {
    warnings.push(
      `The two highest partial waves held a population of ${brief(peaks.highestL, 2)}, so the results ` +
        `may not be converged. Raise numerics.lMax (now ${numerics.lMax}), or leave it out.`,
    );
  }
  if (peaks.wall > WALL_SHARE * limit) {
    warnings.push(
      `A population of ${brief(peaks.wall, 2)} reached the wall and was reflected. Raise ` +
        `numerics.grid.box (now ${brief(numerics.grid.box)}) or numerics.absorber, or leave them out.`,
    );
  }
  return warnings;
}

/** Watches the population at the edges of the basis: the highest l, the front of the wave, the wall. */
export class EdgeWatch {
  /** The largest populations seen so far. */
  peaks = { freed: ROUNDING_FLOOR, highestL: 0, wall: 0 };

  /** @param coreRows the rows that hold the initial state. What has left them counts as freed. */
  constructor(
    private readonly kernels: Kernels,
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
    if (!numerics.grow) {
      peaks.highestL = Math.max(peaks.highestL, highest);
      return false;
    }
    const limit = numerics.lTolerance;
    if (highest > limit * peaks.freed) peaks.freed = this.freed(wave);
    return highest > limit * peaks.freed;
  }

  /** What could not grow and should have. */
  warnings(wave: WaveFunction): string[] {
    return edgeWarnings(this.numerics, this.peaks, this.freed(wave));
  }

  private freed(wave: WaveFunction): number {
    return Math.max(this.peaks.freed, 1 - wave.normWithin(this.coreRows));
  }
}
