import type { Channels, Ladder } from '../../atom/channels.js';
import type { Interpolation } from '../../atom/radial-interpolation.js';
import { polarHarmonics } from '../../atom/spherical-harmonics.js';
import { gaussLegendre } from '../../linalg/gauss-legendre.js';

/** Complex radial functions. Each real part is `imaginary` entries before its imaginary part. */
interface StoredWaves {
  readonly data: Float64Array;
  readonly channels: number;
  readonly channelStride: number;
  readonly rowStride: number;
  readonly imaginary: number;
}

/** Where the sphere is, and the factor exp(i (phase + momentum z)) that ψ takes on it. */
export interface Placement {
  readonly center: number;
  readonly momentum: number;
  readonly phase: number;
}

interface SeededLadder extends Ladder {
  readonly m: number;
  readonly seed: number;
}

/** Partial waves about the centre of a sphere that moves along the z axis, on that sphere. */
export class MovingSphere {
  /** [channel][Re u, Im u, Re u', Im u'], with u = Rψ and the derivative along the sphere's normal. */
  readonly waves: Float64Array;
  private readonly cosines: Float64Array;
  /** [node][channel]: the harmonics with the weights of the quadrature. */
  private readonly projector: Float64Array;
  private readonly point = new Float64Array(4);
  /** For each m, the waves about the nucleus, and the first harmonic at the equator. */
  private ladders: SeededLadder[] = [];
  private source?: Channels;

  constructor(
    private readonly interpolation: { moveTo(radius: number): Interpolation },
    readonly radius: number,
    readonly channels: Channels,
  ) {
    const { nodes, weights } = gaussLegendre(channels.lMax + 4);
    const count = channels.l.length;
    this.cosines = nodes;
    this.waves = new Float64Array(4 * count);
    this.projector = new Float64Array(nodes.length * count);
    for (const m of new Set(channels.m)) {
      nodes.forEach((cosine, node) => {
        const harmonics = polarHarmonics(channels.lMax, m, cosine);
        for (let l = Math.abs(m); l <= channels.lMax; l++) {
          this.projector[node * count + channels.indexOf(l, m)] =
            2 * Math.PI * weights[node] * harmonics[l];
        }
      });
    }
  }

  /** Fills `waves` from a wave function whose channels about the nucleus are `source`. */
  sample(wave: StoredWaves, source: Channels, { center, momentum, phase }: Placement): void {
    const { radius, point, waves, projector, channels } = this;
    if (source !== this.source) this.buildLadders(source);
    waves.fill(0);
    for (let node = 0; node < this.cosines.length; node++) {
      const cosine = this.cosines[node];
      const z = center + radius * cosine;
      const angle = phase + momentum * z;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (let i = 0; i < this.ladders.length; i++) {
        const { m } = this.ladders[i];
        this.evaluate(wave, this.ladders[i], cosine, z);
        // The normal derivative of R ψ exp(i angle)
        const slopeRe = point[0] + radius * (point[2] - momentum * cosine * point[1]);
        const slopeIm = point[1] + radius * (point[3] + momentum * cosine * point[0]);
        const uRe = radius * (point[0] * cos - point[1] * sin);
        const uIm = radius * (point[0] * sin + point[1] * cos);
        const vRe = slopeRe * cos - slopeIm * sin;
        const vIm = slopeRe * sin + slopeIm * cos;
        for (let c = 0; c < channels.m.length; c++) {
          if (channels.m[c] !== m) continue;
          const weight = projector[node * channels.m.length + c];
          waves[4 * c] += weight * uRe;
          waves[4 * c + 1] += weight * uIm;
          waves[4 * c + 2] += weight * vRe;
          waves[4 * c + 3] += weight * vIm;
        }
      }
    }
  }

  /** The same for a sphere about the nucleus, without light, whose first channels are the wave's. */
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
    this.ladders = [...new Set(this.channels.m)].map((m) => {
      // Made by spreading, each would have a new shape, and V8 would compile `evaluate` again.
      const { channel, elements } = source.ladder(m, source.lMax + 2);
      return { m, channel, elements, seed: polarHarmonics(Math.abs(m), m, 0)[Math.abs(m)] };
    });
  }

  /** ψ and its derivative along the sphere's normal, at one node, into `point`. */
  private evaluate(
    { data, channels, channelStride, rowStride, imaginary }: StoredWaves,
    { m, seed, elements, channel }: SeededLadder,
    normalCosine: number,
    z: number,
  ): void {
    const normalSine = Math.sqrt(1 - normalCosine * normalCosine);
    const across = this.radius * normalSine;
    const r = Math.sqrt(z * z + across * across);
    const cosine = z / r;
    const sine = across / r;
    const { first, values, slopes } = this.interpolation.moveTo(r);
    // The normal's parts along r and θ, with the factors of ψ = u Y / r and of ∂Y/∂θ.
    const radial = (normalCosine * cosine + normalSine * sine) / r;
    const polar = (normalSine * cosine - normalCosine * sine) / (r * r * sine);

    const order = Math.abs(m);
    let harmonic = seed * sine ** order;
    let below = 0;
    let re = 0,
      im = 0,
      slopeRe = 0,
      slopeIm = 0;
    for (let l = order; channel[l] >= 0 && channel[l] < channels; l++) {
      let uRe = 0,
        uIm = 0,
        vRe = 0,
        vIm = 0;
      let at = channel[l] * channelStride + first * rowStride;
      for (let i = 0; i < values.length; i++, at += rowStride) {
        uRe += values[i] * data[at];
        uIm += values[i] * data[at + imaginary];
        vRe += slopes[i] * data[at];
        vIm += slopes[i] * data[at + imaginary];
      }
      const above = (cosine * harmonic - elements[l] * below) / elements[l + 1];
      // sin θ ∂Y(l)/∂θ = l c(l+1) Y(l+1) − (l + 1) c(l) Y(l−1)
      const turn = l * elements[l + 1] * above - (l + 1) * elements[l] * below;
      const ofValue = polar * turn - (radial * harmonic) / r;
      re += harmonic * uRe;
      im += harmonic * uIm;
      slopeRe += radial * harmonic * vRe + ofValue * uRe;
      slopeIm += radial * harmonic * vIm + ofValue * uIm;
      below = harmonic;
      harmonic = above;
    }
    this.point[0] = re / r;
    this.point[1] = im / r;
    this.point[2] = slopeRe;
    this.point[3] = slopeIm;
  }
}
