import { type WaveKernels, LANES, type Waves } from '../../kernels/wave-types.js';

/** Beyond this, 1 − norm tells the absorbed population better than its rate does. */
const LARGEST_COUNTED = 1e-6;
/** A norm that is further off than this has a cause other than rounding, which must stay in view. */
const LARGEST_DRIFT = 1e-8;

/**
 * Counts what the absorber takes, as ∫ 2⟨W⟩ dt, while that is little. Rounding moves the norm by
 * about 1e-15 in every step, always the same way, which would swamp a weak ionization.
 */
export class Absorption {
  tally = { absorbed: 0, rate: 0 };
  private readonly firstRow: number;

  constructor(
    private readonly kernels: WaveKernels,
    private readonly profile: Float64Array,
  ) {
    const first = profile.findIndex((value) => value > 0);
    this.firstRow = first < 0 ? profile.length : first - (first % LANES);
  }

  /** Call after each step. */
  count(waves: Waves, step: number): void {
    const { tally, profile, firstRow } = this;
    if (tally.absorbed > LARGEST_COUNTED || waves.rows <= firstRow) return;
    const rate = this.kernels.population(waves, firstRow, 0, profile);
    tally.absorbed += step * (tally.rate / 2 + rate);
    tally.rate = 2 * rate;
  }

  trueNorm(raw: number): number {
    const { absorbed } = this.tally;
    return absorbed <= LARGEST_COUNTED && Math.abs(1 - absorbed - raw) < LARGEST_DRIFT
      ? 1 - absorbed
      : raw;
  }
}
