import type { Channels } from '../../electronic/radial/channels.js';
import { sineSquared } from '../../electronic/radial/magnetic-hamiltonian.js';
import type { Coupling, WaveKernels, Waves } from '../../kernels/wave-types.js';

/** A real matrix between channels of one m, with `element(l, m, step)` for each step in l. */
function couplingOf(
  channels: Channels,
  steps: readonly number[],
  element: (l: number, m: number, step: number) => number,
): Coupling {
  const slots = steps.length + 1;
  const neighbors = new Int32Array(slots * channels.l.length).fill(-1);
  const weights = new Float64Array(2 * neighbors.length);
  channels.l.forEach((l, a) =>
    steps.forEach((step, slot) => {
      const entry = a * slots + slot;
      neighbors[entry] = channels.indexOf(l + step, channels.m[a]);
      if (neighbors[entry] >= 0) weights[2 * entry] = element(l, channels.m[a], step);
    }),
  );
  return { slots, neighbors, weights, l: channels.l };
}

/**
 * exp(−it (B m/2 + B² r² sin² θ / 8)). The kernel `boost` sums the series of any Hermitian matrix of
 * norm 1 times a function of r. The Zeeman term commutes with H0, so only the other is split from it.
 */
export class MagneticStep {
  private readonly diamagnetic: Coupling;
  /** Left out where there is one m, which only turns the phase of the whole. */
  private readonly zeeman?: Coupling;
  private readonly squares: Float64Array;
  private readonly ones: Float64Array;

  constructor(
    private readonly kernels: WaveKernels,
    private readonly field: number,
    private readonly channels: Channels,
    radius: Float64Array,
    private readonly tolerance: Float64Array,
  ) {
    this.diamagnetic = couplingOf(channels, [-2, 0, 2], (l, m, step) =>
      sineSquared(Math.min(l, l + step), m, step),
    );
    if (new Set(channels.m).size > 1)
      this.zeeman = couplingOf(channels, [0], (_, m) => m / channels.lMax);
    this.squares = radius.map((r) => r * r);
    this.ones = radius.map(() => 1);
  }

  apply(waves: Waves, time: number): void {
    const { kernels, field, tolerance, zeeman } = this;
    kernels.boost(waves, this.diamagnetic, (time * field ** 2) / 8, this.squares, tolerance);
    if (zeeman)
      kernels.boost(waves, zeeman, (time * field * this.channels.lMax) / 2, this.ones, tolerance);
  }
}
