/** The sums that make a sample, taken on the device that holds the states. */
import { complex, type ComplexVector } from '../../../core/complex.js';
import type { BoundState } from '../../../electronic/radial/bound-states.js';
import type { Channels } from '../../../electronic/radial/channels.js';
import type { MutableVector3, Vector3 } from '../../../core/vector.js';
import {
  type Block,
  type Entrywise,
  packed,
  type Shape,
  view,
  type View,
} from '../../../kernels/block-types.js';
import type { Waves } from '../../../kernels/wave-types.js';
import type { Workspace } from '../../../kernels/workspace.js';
import { directionMatrix, type FreeMotion } from './terms.js';

interface MeterReading {
  /** ⟨r⟩ and its second derivative without the absorber, in the field's frame. */
  readonly position: Vector3;
  readonly acceleration: Vector3;
  readonly norm: number;
  /** The populations of the two highest l, and of the last points before the wall. */
  readonly highestL: number;
  readonly wall: number;
  /** Row i of a channel is its overlap with the watched state i. */
  readonly overlaps: Waves;
}

/** Where each sum lies among the numbers of one state. */
const AT = { position: 0, acceleration: 3, norm: 6, highestL: 7, wall: 8, overlaps: 9 };
const WALL_POINTS = 5;

/** Channels stored as [channel][point], as the projections of `sae` read them. */
export function asWaves({ re, im }: ComplexVector, rows: number): Waves {
  const channels = re.length / rows;
  const data = new Float64Array(2 * re.length);
  for (let channel = 0; channel < channels; channel++) {
    data.set(re.subarray(channel * rows, (channel + 1) * rows), 2 * channel * rows);
    data.set(im.subarray(channel * rows, (channel + 1) * rows), (2 * channel + 1) * rows);
  }
  return { data, stride: rows, rows, channels };
}

export class Meter {
  /** The axes along which ⟨r⟩ need not vanish. */
  private readonly axes: { readonly axis: number; readonly matrix: View }[];
  private readonly radius: View;
  private readonly watched: View;
  private readonly watchedChannels: number;
  private readonly width: number;

  constructor(
    private readonly space: Workspace,
    private readonly free: FreeMotion,
    private readonly channels: Channels,
    private readonly radii: Float64Array,
    private readonly states: readonly BoundState[],
  ) {
    const count = channels.l.length;
    this.axes = [0, 1, 2].flatMap((axis) => {
      const { re, im } = directionMatrix(channels, axis);
      const [hasRe, hasIm] = [re, im].map((plane) => plane.some((value) => value !== 0));
      if (!hasRe && !hasIm) return [];
      const block = space.filled(`direction ${axis}`, hasIm ? { re, im } : { re });
      return [{ axis, matrix: view(block, { row: count, column: 1 }) }];
    });
    this.radius = view(space.filled('radii', { re: radii }), { column: 1 });
    const re = Float64Array.from(states.flatMap(({ vector }) => [...vector]));
    this.watched = view(space.filled('watched', { re }), { row: 1, column: radii.length });
    this.watchedChannels = channels.countUpTo(Math.max(...states.map(({ l }) => l)));
    this.width = AT.overlaps + this.watchedChannels * states.length;
  }

  /** With u = H0 ψ and v = H ψ, d²⟨x⟩/dt² = 2 Re (⟨x u|v⟩ − ⟨H0 v|x ψ⟩). */
  measure(block: Block, fields: readonly Vector3[]): ComplexVector {
    const { space, free, channels, width } = this;
    const shape = [fields.length, channels.l.length, this.radii.length] as const;
    const [items, count, points] = shape;
    const named = (name: string): View => packed(space.block(name, items * count * points), shape);
    const psi = packed(block, shape);
    const [u, v, w, work] = ['u', 'v', 'w', 'spare'].map(named);
    const sum = (terms: Omit<Entrywise, 'kind' | 'shape'>): void =>
      space.kernels.apply({ kind: 'sum', shape, ...terms });
    const timesPosition = (matrix: View, b: View, out: View): View => {
      space.kernels.multiply({ shape, depth: count, a: matrix, b, out });
      sum({ x: this.radius, y: out, out });
      return out;
    };
    const results = space.block('results', items * width);
    const out = view(results, { item: width, row: this.states.length, column: 1 });
    const total = (at: number, firstChannel = 0, firstPoint = 0): void =>
      this.total(work, shape, firstChannel, firstPoint, { ...out, offset: at });

    const field = space.filled('fields', { re: Float64Array.from(fields.flat()) });
    free.applyHamiltonian(psi, u, items);
    const moved = this.axes.map(({ axis, matrix }, i) => {
      const y = timesPosition(matrix, psi, named(`moved ${axis}`));
      sum({ x: view(field, { offset: axis, item: 3 }), y, z: i === 0 ? u : v, out: v });
      return y;
    });
    free.applyHamiltonian(v, w, items);
    this.axes.forEach(({ axis, matrix }, i) => {
      sum({ x: psi, y: moved[i], out: work });
      total(AT.position + axis);
      sum({ factor: complex(2), x: v, y: timesPosition(matrix, u, work), out: work });
      sum({ factor: complex(-2), x: w, y: moved[i], z: work, out: work });
      total(AT.acceleration + axis);
    });
    sum({ x: psi, y: psi, out: work });
    total(AT.norm);
    total(AT.highestL, channels.countUpTo(channels.lMax - 2));
    total(AT.wall, 0, points - WALL_POINTS);
    space.kernels.multiply({
      shape: [items, this.watchedChannels, this.states.length],
      depth: points,
      a: psi,
      b: this.watched,
      out: { ...out, offset: AT.overlaps },
    });
    return space.kernels.read(results, 0, items * width);
  }

  /** @param numbers one state's share of what `measure` gave. */
  reading({ re, im }: ComplexVector): MeterReading {
    const vector = (at: number): Vector3 => {
      const parts: MutableVector3 = [0, 0, 0];
      for (const { axis } of this.axes) parts[axis] = re[at + axis];
      return parts;
    };
    const overlaps = { re: re.subarray(AT.overlaps), im: im.subarray(AT.overlaps) };
    return {
      position: vector(AT.position),
      acceleration: vector(AT.acceleration),
      norm: re[AT.norm],
      highestL: re[AT.highestL],
      wall: re[AT.wall],
      overlaps: asWaves(overlaps, this.states.length),
    };
  }

  /** Sums the real parts of each item from this row and column on: down the columns, and then across. */
  private total(
    terms: View,
    [items, rows, columns]: Shape,
    row: number,
    column: number,
    out: View,
  ): void {
    const { kernels, ones } = this.space;
    const shape = [items, 1, columns - column] as const;
    const sums = packed(this.space.block('column sums', items * columns, true), shape);
    const b = { ...terms, offset: row * columns + column };
    kernels.multiply({ shape, depth: rows - row, a: ones, b, out: sums });
    kernels.multiply({ shape: [items, 1, 1], depth: shape[2], a: sums, b: ones, out });
  }
}
