import type { Channels } from '../../electronic/radial/channels.js';
import { polarHarmonics } from '../../electronic/radial/spherical-harmonics.js';
import { largest } from '../../core/arrays.js';
import type { Table } from '../../core/table.js';
import { intervalOf } from '../../linalg/spline.js';
import type { Frame } from '../../pulse/frame.js';

const ANGLES = 360;
/** A pixel is a whole number of 1/PIXEL_UNIT, so that the coordinates are short decimals. */
const PIXEL_UNIT = 2000;
/** Rings of even momentum, for each point along a side of the map. */
const RINGS_PER_POINT = 2;
/** The map ends where dP/dE has fallen this far below its peak for good. */
const DEPTH = 1e-7;

/** |Σ a Y_lm|² at even angles around the map's plane, from the u axis towards the v axis. */
export type RingSampler = (amplitudes: Float64Array, weight: number, ring: Float64Array) => void;

/** The plane that holds the z and x axes. On its far half, the waves of odd m change sign. */
function meridianSampler({ l, m, lMax }: Channels): RingSampler {
  const count = l.length;
  const table = new Float64Array((ANGLES / 2 + 1) * count);
  for (const order of new Set(m)) {
    for (let angle = 0; angle <= ANGLES / 2; angle++) {
      const harmonics = polarHarmonics(lMax, order, Math.cos((2 * Math.PI * angle) / ANGLES));
      for (let c = 0; c < count; c++)
        if (m[c] === order) table[angle * count + c] = harmonics[l[c]];
    }
  }
  const hasOddM = m.some((order) => order % 2 !== 0);
  const mirrored = new Float64Array(2 * count);
  const densityAt = (angle: number, amplitudes: Float64Array): number => {
    let re = 0;
    let im = 0;
    for (let c = 0, at = angle * count; c < count; c++, at++) {
      re += table[at] * amplitudes[2 * c];
      im += table[at] * amplitudes[2 * c + 1];
    }
    return re * re + im * im;
  };
  return (amplitudes, weight, ring) => {
    for (let i = 0; hasOddM && i < 2 * count; i++)
      mirrored[i] = m[i >> 1] % 2 ? -amplitudes[i] : amplitudes[i];
    for (let angle = 0; angle <= ANGLES / 2; angle++) {
      const near = densityAt(angle, amplitudes);
      ring[angle] += weight * near;
      if (angle % (ANGLES / 2) > 0)
        ring[ANGLES - angle] += weight * (hasOddM ? densityAt(angle, mirrored) : near);
    }
  };
}

/** The xy plane, in which the sum is a Fourier series in m. */
function equatorSampler({ l, m, lMax }: Channels): RingSampler {
  const equator = Array.from({ length: 2 * lMax + 1 }, (_, i) => polarHarmonics(lMax, i - lMax, 0));
  const turn = Float64Array.from({ length: ANGLES }, (_, i) => (2 * Math.PI * i) / ANGLES);
  const [cos, sin] = [turn.map(Math.cos), turn.map(Math.sin)];
  const series = new Float64Array(2 * equator.length);
  return (amplitudes, weight, ring) => {
    series.fill(0);
    for (let channel = 0; channel < l.length; channel++) {
      const i = m[channel] + lMax;
      series[2 * i] += equator[i][l[channel]] * amplitudes[2 * channel];
      series[2 * i + 1] += equator[i][l[channel]] * amplitudes[2 * channel + 1];
    }
    for (let angle = 0; angle < ANGLES; angle++) {
      let re = 0;
      let im = 0;
      for (let i = 0; i < equator.length; i++) {
        const at = (i * angle) % ANGLES;
        re += series[2 * i] * cos[at] - series[2 * i + 1] * sin[at];
        im += series[2 * i] * sin[at] + series[2 * i + 1] * cos[at];
      }
      ring[angle] += weight * (re * re + im * im);
    }
  };
}

/** dP/d³p in a plane through the origin: the plane of polarization, or one that holds its axis. */
export class MomentumMap {
  /** dP/dE dΩ by angle, for some of the energies, by their index. */
  private readonly rings = new Map<number, Float64Array>();

  constructor(
    private readonly frame: Frame,
    private readonly energies: Float64Array,
    private readonly side: number,
  ) {
    const last = energies.length - 1;
    const count = RINGS_PER_POINT * side;
    for (let i = 0; i <= count; i++)
      this.rings.set(Math.round(last * (i / count) ** 2), new Float64Array(ANGLES));
  }

  samplerFor(channels: Channels): RingSampler {
    return this.frame.symmetry === 'axial' ? meridianSampler(channels) : equatorSampler(channels);
  }

  /** The ring to add to, if this energy has one. */
  ringAt(index: number): Float64Array | undefined {
    return this.rings.get(index);
  }

  /** @param density dP/dE, which decides how far the map reaches. */
  table(density: Float64Array): Table {
    const half = (this.side - 1) / 2;
    const peak = largest(density);
    const lastNotable = density.findLastIndex((value) => value > DEPTH * peak);
    const edge = this.energies[Math.max(1, lastNotable)];
    const pixel = Math.ceil((Math.sqrt(2 * edge) / half) * PIXEL_UNIT);
    const [x, y, z] = this.frame.axes;
    const [uAxis, vAxis] = this.frame.symmetry === 'axial' ? [z, x] : [x, y];
    const [u, v, px, py, pz, values] = Array.from(
      { length: 6 },
      () => new Float64Array(this.side ** 2),
    );
    const densityAt = this.interpolator(pixel / PIXEL_UNIT / 2);
    for (let i = -half, at = 0; i <= half; i++) {
      for (let k = -half; k <= half; k++, at++) {
        u[at] = (i * pixel) / PIXEL_UNIT;
        v[at] = (k * pixel) / PIXEL_UNIT;
        px[at] = u[at] * uAxis[0] + v[at] * vAxis[0];
        py[at] = u[at] * uAxis[1] + v[at] * vAxis[1];
        pz[at] = u[at] * uAxis[2] + v[at] * vAxis[2];
        values[at] = densityAt(u[at], v[at]);
      }
    }
    return {
      name: 'momentum_map',
      columns: { p_u: u, p_v: v, p_x: px, p_y: py, p_z: pz, density: values },
    };
  }

  /** dP/d³p = dP/dE dΩ / p. In a Coulomb tail it diverges at the origin, so p is kept above `least`. */
  private interpolator(least: number): (u: number, v: number) => number {
    const energies = [...this.rings.keys()].map((index) => this.energies[index]);
    const rings = [...this.rings.values()];
    return (u, v) => {
      const momentum = Math.max(least, Math.sqrt(u * u + v * v));
      const energy = (momentum * momentum) / 2;
      if (energy > energies[energies.length - 1]) return 0;
      const i = intervalOf(energies, energy);
      const outward = (energy - energies[i]) / (energies[i + 1] - energies[i]);
      const angle = ((Math.atan2(v, u) / (2 * Math.PI) + 1) * ANGLES) % ANGLES;
      const first = Math.floor(angle);
      const second = (first + 1) % ANGLES;
      const atFirst = rings[i][first] + outward * (rings[i + 1][first] - rings[i][first]);
      const atSecond = rings[i][second] + outward * (rings[i + 1][second] - rings[i][second]);
      return (atFirst + (angle - first) * (atSecond - atFirst)) / momentum;
    };
  }
}
