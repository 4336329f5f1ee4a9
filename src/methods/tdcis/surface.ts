import { Channels } from '../../electronic/radial/channels.js';
import type { Interpolation } from '../../electronic/radial/radial-interpolation.js';
import type { Backend } from '../../kernels/backend.js';
import { placeOf } from './kernels/types.js';
import type { ComplexMatrix } from '../../linalg/complex-matrix.js';
import { beside } from '../../propagation/schedule.js';
import type { Excursion } from '../../observables/photoelectrons/excursion.js';
import { MovingSphere } from '../../electronic/radial/flux/moving-sphere.js';
import type { Model } from './model.js';
import type { Stepper } from './stepper.js';

function wavesWith(m: number, lMax: number): Channels {
  return new Channels({ symmetry: 'axial', m: [Math.abs(m)] }, lMax);
}

/** to ← to + (re + i im) from, for interleaved complex values. */
export function addComplexMultiple(
  to: Float64Array,
  re: number,
  im: number,
  from: Float64Array,
): void {
  for (let i = 0; i < from.length; i += 2) {
    to[i] += re * from[i] - im * from[i + 1];
    to[i + 1] += re * from[i + 1] + im * from[i];
  }
}

/** The packets on a sphere that follows the quiver motion, in whose frame the light is gone. */
export class Surface {
  /** For each channel. */
  readonly spheres: readonly MovingSphere[];
  /** Where each channel's `waves` begin in `signal`. */
  readonly offsets: readonly number[];
  /** The spheres' `waves`, with the ion taken back to the start of the run. */
  readonly signal: Float64Array;
  private readonly atRest: Interpolation;
  private sources: Channels[] = [];

  constructor(
    kernels: Backend,
    private readonly model: Model,
    private readonly excursion: Excursion,
    readonly radius: number,
    lMax: number,
  ) {
    const { grid, channels } = model;
    const interpolation = { moveTo: (r: number) => grid.interpolation(r) };
    this.spheres = channels.map(
      ({ m }) => new MovingSphere(kernels, interpolation, radius, wavesWith(m, lMax)),
    );
    let length = 0;
    this.offsets = this.spheres.map(({ waves }) => (length += waves.length) - waves.length);
    this.signal = new Float64Array(length);
    this.atRest = grid.interpolation(radius);
  }

  /** The state may be open: its last half kick is only a boost out here. */
  read({ wave, pending }: Stepper, time: number): Float64Array {
    const { excursion, spheres, model } = this;
    const { packets, lMax } = wave;
    const { lanes } = packets;
    if (this.sources[0]?.lMax !== lMax)
      this.sources = model.channels.map(({ m }) => wavesWith(m, lMax));
    const center = excursion.displacement(time);
    const momentum = -excursion.potential(beside(time, 'before')) - pending.impulse;
    const phase = excursion.action(time);
    spheres.forEach((sphere, c) => {
      const lowest = Math.abs(model.channels[c].m);
      const data = packets.data.subarray(placeOf(packets, c, 0) + lowest);
      const stored = {
        data,
        channels: lanes - lowest,
        channelStride: 1,
        rowStride: 2 * lanes,
        imaginary: lanes,
      };
      if (center === 0 && momentum === 0 && phase === 0) sphere.sampleAtRest(stored, this.atRest);
      else sphere.sample(stored, this.sources[c], { center, momentum, phase });
    });
    return this.withoutIon(wave.ion.propagator);
  }

  private withoutIon({ re, im, rows }: ComplexMatrix): Float64Array {
    const { signal, spheres, offsets, model } = this;
    signal.fill(0);
    model.channels.forEach(({ m }, d) => {
      model.channels.forEach((other, c) => {
        if (other.m === m)
          addComplexMultiple(
            signal.subarray(offsets[d]),
            re[c * rows + d],
            -im[c * rows + d],
            spheres[c].waves,
          );
      });
    });
    return signal;
  }
}
