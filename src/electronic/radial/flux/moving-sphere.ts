import type { Channels } from '../channels.js';
import type { Interpolation } from '../radial-interpolation.js';
import { polarHarmonics } from '../spherical-harmonics.js';
import { type Backend, grownTo } from '../../../kernels/backend.js';
import { waveKernels } from '../../../kernels/waves.js';
import { NODE_HEAD, type SphereLadder, type StoredWaves } from '../../../kernels/wave-types.js';
import { gaussLegendre } from '../../../linalg/quadrature.js';

/** Where the sphere is, and the factor exp(i (phase + momentum z)) that ψ takes on it. */
export interface SpherePlacement {
  readonly center: number;
  readonly momentum: number;
  readonly phase: number;
}

/** Partial waves about the centre of a sphere that moves along the z axis, on that sphere. */
export class MovingSphere {
  /** [channel][Re u, Im u, Re u', Im u'], with u = Rψ and the derivative along the sphere's normal. */
  readonly waves: Float64Array;
  private readonly cosines: Float64Array;
  /** By m, as in `SphereLadder`. */
  private readonly projectors = new Map<number, Float64Array>();
  private records: Float64Array = new Float64Array(0);
  private ladders: SphereLadder[] = [];
  private source?: Channels;

  constructor(
    private readonly kernels: Backend,
    private readonly interpolation: { moveTo(radius: number): Interpolation },
    readonly radius: number,
    readonly channels: Channels,
  ) {
    const { nodes, weights } = gaussLegendre(channels.lMax + 4);
    const count = channels.l.length;
    this.cosines = nodes;
    this.waves = new Float64Array(4 * count);
    for (const m of new Set(channels.m)) {
      const projector = new Float64Array(nodes.length * count);
      nodes.forEach((cosine, node) => {
        const harmonics = polarHarmonics(channels.lMax, m, cosine);
        for (let l = Math.abs(m); l <= channels.lMax; l++) {
          projector[node * count + channels.indexOf(l, m)] =
            2 * Math.PI * weights[node] * harmonics[l];
        }
      });
      this.projectors.set(m, projector);
    }
  }

  /** Fills `waves` from a wave function whose channels about the nucleus are `source`. */
  sample(wave: StoredWaves, source: Channels, placement: SpherePlacement): void {
    if (source !== this.source) this.buildLadders(source);
    this.placeNodes(placement);
    const { radius, records, waves } = this;
    const nodes = { count: this.cosines.length, radius, momentum: placement.momentum, records };
    waves.fill(0);
    for (const ladder of this.ladders) waveKernels(this.kernels).sphere(wave, ladder, nodes, waves);
  }

  /** `sample` for a sphere about the nucleus, without light, whose first channels are the wave's. */
  sampleAtRest(wave: StoredWaves, { first, values, slopes }: Interpolation): void {
    const { waves } = this;
    const { data, channelStride, rowStride, imaginary } = wave;
    waves.fill(0);
    for (let c = 0; c < Math.min(wave.channels, waves.length / 4); c++) {
      let at = c * channelStride + first * rowStride;
      for (let i = 0; i < values.length; i++, at += rowStride) {
        waves[4 * c] += values[i] * data[at];
        waves[4 * c + 1] += values[i] * data[at + imaginary];
        waves[4 * c + 2] += slopes[i] * data[at];
        waves[4 * c + 3] += slopes[i] * data[at + imaginary];
      }
    }
  }

  private buildLadders(source: Channels): void {
    this.source = source;
    this.ladders = [...this.projectors].map(([m, projector]) => {
      const { channel, elements } = source.ladder(m, source.lMax + 2);
      const order = Math.abs(m);
      return { order, seed: polarHarmonics(order, m, 0)[order], channel, elements, projector };
    });
  }

  private placeNodes({ center, momentum, phase }: SpherePlacement): void {
    const { radius, cosines } = this;
    for (let node = 0, at = 0; node < cosines.length; node++) {
      const cosine = cosines[node];
      const z = center + radius * cosine;
      const r = Math.sqrt(z * z + radius * radius * (1 - cosine * cosine));
      const { first, values, slopes } = this.interpolation.moveTo(r);
      const end = at + NODE_HEAD + 2 * values.length;
      const records = (this.records = grownTo(this.kernels, this.records, end));
      records[at] = cosine;
      records[at + 1] = z;
      records[at + 2] = phase + momentum * z;
      records[at + 3] = first;
      records[at + 4] = values.length;
      records.set(values, at + NODE_HEAD);
      records.set(slopes, end - values.length);
      at = end;
    }
  }
}
