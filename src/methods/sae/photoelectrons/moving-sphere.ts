import type { Channels } from '../../../atom/channels.js';
import type { RadialGrid } from '../../../atom/radial-grid.js';
import { polarHarmonics } from '../../../atom/spherical-harmonics.js';
import type { Waves } from '../../../kernels/kernels.js';
import { gaussLegendre } from '../../../linalg/gauss-legendre.js';
import { lagrangeWeights } from '../../../linalg/lagrange.js';
import { intervalOf } from '../../../linalg/spline.js';

/** The points of a radial interpolation. */
export const STENCIL = 8;

/** Where the sphere is, and the factor exp(i (phase + momentum z)) that ψ takes on it. */
export interface Placement {
  readonly center: number;
  readonly momentum: number;
  readonly phase: number;
}

/** Interpolates radial functions in the index j, in which they are smooth on any of the grids. */
export class RadialInterpolation {
  first = 0;
  /** Applied to the stored ψ, these give u and du/dr. */
  readonly values = new Float64Array(STENCIL);
  readonly slopes = new Float64Array(STENCIL);

  constructor(private readonly grid: RadialGrid) {}

  moveTo(radius: number): this {
    const { values, slopes } = this;
    const radii = this.grid.radius;
    const row = intervalOf(radii, radius);
    this.first = Math.max(0, Math.min(row - STENCIL / 2 + 1, radii.length - STENCIL));
    // The step changes little from one point to the next, so r(j) is inverted to second order.
    const step = radii[row + 1] - radii[row];
    const bend = (this.grid.weight[row + 1] - this.grid.weight[row]) / (2 * step);
    const linear = (radius - radii[row]) / step;
    const fraction = linear + bend * linear * (1 - linear);
    lagrangeWeights(row - this.first + fraction, values, slopes);
    const stretch = step * (1 + bend * (2 * fraction - 1));
    for (let i = 0; i < STENCIL; i++) {
      const root = Math.sqrt(this.grid.weight[this.first + i]);
      values[i] /= root;
      slopes[i] /= root * stretch;
    }
    return this;
  }
}

/** Partial waves about the centre of a sphere that moves along the z axis, on that sphere. */
export class MovingSphere {
  /** [channel][Re u, Im u, Re u', Im u'], with u = Rψ and the derivative along the sphere's normal. */
  readonly waves: Float64Array;
  private readonly cosines: Float64Array;
  /** [node][channel]: the harmonics with the weights of the quadrature. */
  private readonly projector: Float64Array;
  private readonly interpolation: RadialInterpolation;
  private readonly point = new Float64Array(4);
  /** For each m: ⟨l|cos θ|l − 1⟩ and the channel of each l, for the waves about the nucleus. */
  private ladders = new Map<number, { elements: Float64Array; channel: Int32Array }>();
  private source?: Channels;

  constructor(
    grid: RadialGrid,
    readonly radius: number,
    readonly channels: Channels,
  ) {
    const { nodes, weights } = gaussLegendre(channels.lMax + 4);
    const count = channels.l.length;
    this.cosines = nodes;
    this.waves = new Float64Array(4 * count);
    this.projector = new Float64Array(nodes.length * count);
    this.interpolation = new RadialInterpolation(grid);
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
  sample(wave: Waves, source: Channels, { center, momentum, phase }: Placement): void {
    const { radius, point, waves, projector, channels } = this;
    if (source !== this.source) this.buildLadders(source);
    waves.fill(0);
    for (let node = 0; node < this.cosines.length; node++) {
      const cosine = this.cosines[node];
      const z = center + radius * cosine;
      const angle = phase + momentum * z;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (const m of this.ladders.keys()) {
        this.evaluate(wave, m, cosine, z);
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

  private buildLadders(source: Channels): void {
    this.source = source;
    for (const m of new Set(this.channels.m)) {
      const levels = { length: source.lMax + 2 };
      this.ladders.set(m, {
        elements: Float64Array.from(levels, (_, l) =>
          Math.sqrt(Math.max(0, (l * l - m * m) / (4 * l * l - 1))),
        ),
        channel: Int32Array.from(levels, (_, l) => source.indexOf(l, m)),
      });
    }
  }

  /** ψ and its derivative along the sphere's normal, at one node, into `point`. */
  private evaluate(
    { data, stride, channels }: Waves,
    m: number,
    normalCosine: number,
    z: number,
  ): void {
    const ladder = this.ladders.get(m);
    if (!ladder) return;
    const { elements, channel } = ladder;
    const normalSine = Math.sqrt(1 - normalCosine * normalCosine);
    const r = Math.hypot(z, this.radius * normalSine);
    const cosine = z / r;
    const sine = (this.radius * normalSine) / r;
    const { first, values, slopes } = this.interpolation.moveTo(r);
    // The normal's parts along r and θ, with the factors of ψ = u Y / r and of ∂Y/∂θ.
    const radial = (normalCosine * cosine + normalSine * sine) / r;
    const polar = (normalSine * cosine - normalCosine * sine) / (r * r * sine);

    const order = Math.abs(m);
    let harmonic = polarHarmonics(order, m, cosine)[order];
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
      for (let i = 0, at = 2 * channel[l] * stride + first; i < STENCIL; i++, at++) {
        uRe += values[i] * data[at];
        uIm += values[i] * data[at + stride];
        vRe += slopes[i] * data[at];
        vIm += slopes[i] * data[at + stride];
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
