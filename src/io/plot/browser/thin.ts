import type { Curve, Points } from './figure.js';

/** Each bin keeps two points: x and y of its lowest, then of its highest. */
const BIN_LENGTH = 4;

/**
 * Reduces a curve of unknown length to the lowest and the highest point of each of at most `bins`
 * stretches, so that no peak is lost. When the bins are full, neighbours merge. A curve of up to
 * 2 × `bins` points stays whole.
 */
export class Thinner {
  private count = 0;
  private readonly kept: Float64Array;
  private pointsInBin = 1;
  private readonly first = [NaN, NaN];
  private readonly last = [NaN, NaN];

  /** @param bins an even number. */
  constructor(private readonly bins: number) {
    this.kept = new Float64Array(BIN_LENGTH * bins).fill(NaN);
  }

  add(x: number, y: number): void {
    if (this.count === this.bins * this.pointsInBin) this.merge();
    if (this.count === 0) this.first.splice(0, 2, x, y);
    this.last[0] = x;
    this.last[1] = y;
    this.offer(Math.floor(this.count++ / this.pointsInBin), x, y);
  }

  finish(): Points {
    const { kept, first, last } = this;
    const length = 2 * Math.ceil(this.count / this.pointsInBin) + 2;
    const [x, y] = [new Float64Array(length), new Float64Array(length)];
    let filled = 0;
    const keep = (from: ArrayLike<number>, at: number): void => {
      if (from[at] === x[filled - 1] && Object.is(from[at + 1], y[filled - 1])) return;
      x[filled] = from[at];
      y[filled++] = from[at + 1];
    };
    if (this.count > 0) keep(first, 0);
    for (let at = 0; at < 2 * (length - 2); at += BIN_LENGTH) {
      const earlier = kept[at] <= kept[at + 2] ? 0 : 2;
      keep(kept, at + earlier);
      keep(kept, at + 2 - earlier);
    }
    if (this.count > 0) keep(last, 0);
    return { x: x.slice(0, filled), y: y.slice(0, filled) };
  }

  /** The points, and the number that they stand for if that is more. */
  toCurve(name: string): Curve {
    const { x, y } = this.finish();
    return { name, x, y, thinnedFrom: this.count > x.length ? this.count : undefined };
  }

  /** A NaN stays only in a bin that has nothing else. */
  private offer(bin: number, x: number, y: number): void {
    const { kept } = this;
    const at = BIN_LENGTH * bin;
    const isEmpty = Number.isNaN(kept[at + 1]);
    if (isEmpty || y < kept[at + 1]) {
      kept[at] = x;
      kept[at + 1] = y;
    }
    if (isEmpty || y >= kept[at + 3]) {
      kept[at + 2] = x;
      kept[at + 3] = y;
    }
  }

  private merge(): void {
    const old = this.kept.slice();
    this.kept.fill(NaN);
    for (let at = 0; at < old.length; at += 2)
      this.offer(Math.floor(at / (2 * BIN_LENGTH)), old[at], old[at + 1]);
    this.pointsInBin *= 2;
  }
}
