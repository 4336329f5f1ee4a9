import type { Channels } from '../../../atom/channels.js';
import { polarHarmonics } from '../../../atom/spherical-harmonics.js';
import { intervalOf } from '../../../linalg/spline.js';
import type { Frame } from '../../../pulse/frame.js';
import type { Table } from '../../method.js';

const ANGLES = 360;
/** The map has 2 × HALF_SIDE + 1 points along each side. */
const HALF_SIDE = 64;
const MOST_RINGS = 300;
/** The map ends where dP/dE has fallen this far below its peak for good. */
const DEPTH = 1e-7;

/** |Σ a Y_lm|² at even angles around the map's plane, from the u axis towards the v axis. */
export type RingSampler = (amplitudes: Float64Array, weight: number, ring: Float64Array) => void;

/** The plane that holds the z and x axes. */
function meridianSampler(channels: Channels): RingSampler {
  const count = channels.l.length;
  const table = new Float64Array(ANGLES * count);
  for (const m of new Set(channels.m)) {
    for (let angle = 0; angle < ANGLES; angle++) {
      const harmonics = polarHarmonics(channels.lMax, m, Math.cos((2 * Math.PI * angle) / ANGLES));
      const sign = 2 * angle > ANGLES && m % 2 !== 0 ? -1 : 1;
      for (let l = Math.abs(m); l <= channels.lMax; l++) {
        const channel = channels.indexOf(l, m);
        if (channel >= 0) table[angle * count + channel] = sign * harmonics[l];
      }
    }
  }
  return (amplitudes, weight, ring) => {
    for (let angle = 0; angle < ANGLES; angle++) {
      let re = 0;
      let im = 0;
      for (let channel = 0, at = angle * count; channel < count; channel++, at++) {
        re += table[at] * amplitudes[2 * channel];
        im += table[at] * amplitudes[2 * channel + 1];
      }
      ring[angle] += weight * (re * re + im * im);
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
  ) {
    const last = energies.length - 1;
    for (let i = 0; i <= MOST_RINGS; i++)
      this.rings.set(Math.round(last * (i / MOST_RINGS) ** 2), new Float64Array(ANGLES));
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
    const peak = density.reduce((largest, value) => Math.max(largest, value), 0);
    const edge =
      this.energies[
        Math.max(
          1,
          density.findLastIndex((value) => value > DEPTH * peak),
        )
      ];
    const pixel = Math.ceil((Math.sqrt(2 * edge) / HALF_SIDE) * 2000) / 2000;
    const [x, y, z] = this.frame.axes;
    const [uAxis, vAxis] = this.frame.symmetry === 'axial' ? [z, x] : [x, y];
    const side = 2 * HALF_SIDE + 1;
    const onGrid = (coordinate: (i: number) => number): Float64Array =>
      new Float64Array(side * side).map(
        (_, i) => Math.round((coordinate(i) - HALF_SIDE) * pixel * 2000) / 2000,
      );
    const [u, v] = [onGrid((i) => Math.floor(i / side)), onGrid((i) => i % side)];
    const along = (axis: number): Float64Array =>
      u.map((value, i) => value * uAxis[axis] + v[i] * vAxis[axis]);
    const densityAt = this.interpolator(pixel / 2);
    return {
      name: 'momentum_map',
      columns: {
        p_u: u,
        p_v: v,
        p_x: along(0),
        p_y: along(1),
        p_z: along(2),
        density: u.map((value, i) => densityAt(value, v[i])),
      },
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
      const around = (ring: Float64Array): number =>
        ring[first] + (angle - first) * (ring[(first + 1) % ANGLES] - ring[first]);
      return ((1 - outward) * around(rings[i]) + outward * around(rings[i + 1])) / momentum;
    };
  }
}
