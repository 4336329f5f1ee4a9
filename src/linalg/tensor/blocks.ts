/**
 * How a tensor is stored: as a matrix whose rows run over some of its indices and whose columns run
 * over the others. Symmetry leaves one block for each irrep of the rows (Stanton, Gauss, Watts and
 * Bartlett, J. Chem. Phys. 94, 4334 (1991)), so a contraction is one matrix product for each irrep.
 */
import { axesOf, type IndexSpace } from './tensor.js';

export const IRREPS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7];

/** The indices of the rows and of the columns, the slowest first: '20|13'. */
export type TensorLayout = string;

export function transposedLayout(layout: TensorLayout): TensorLayout {
  return layout.split('|').reverse().join('|');
}

/** All values of several indices, sorted by irrep. A tuple's number counts them in plain order. */
export class Tuples {
  readonly counts = IRREPS.map(() => 0);
  readonly irreps: Uint8Array;
  /** Each tuple's place among those of its irrep. */
  readonly places: Int32Array;
  readonly sizes: readonly number[];

  constructor(spaces: readonly IndexSpace[]) {
    this.sizes = spaces.map((space) => space.irreps.length);
    this.irreps = spaces.reduce((outer, { irreps: inner }) => {
      const product = new Uint8Array(outer.length * inner.length);
      for (let i = 0, at = 0; i < outer.length; i++) {
        for (let j = 0; j < inner.length; j++) product[at++] = outer[i] ^ inner[j];
      }
      return product;
    }, new Uint8Array(1));
    this.places = new Int32Array(this.irreps.length);
    for (let i = 0; i < this.irreps.length; i++) this.places[i] = this.counts[this.irreps[i]]++;
  }

  /** [tuple of this irrep][index] */
  members(irrep: number): Int32Array {
    const { sizes, irreps, places } = this;
    const members = new Int32Array(this.counts[irrep] * sizes.length);
    for (let tuple = 0; tuple < irreps.length; tuple++) {
      if (irreps[tuple] !== irrep) continue;
      for (let axis = sizes.length - 1, rest = tuple; axis >= 0; axis--) {
        members[places[tuple] * sizes.length + axis] = rest % sizes[axis];
        rest = (rest / sizes[axis]) | 0;
      }
    }
    return members;
  }
}

function numberOf({ sizes }: Tuples, axes: Int32Array, indices: Int32Array): number {
  let tuple = 0;
  for (let i = 0; i < axes.length; i++) tuple = tuple * sizes[i] + indices[axes[i]];
  return tuple;
}

/** The blocks lie one after another, each row by row. */
export class Blocks {
  readonly rows: Tuples;
  readonly columns: Tuples;
  /** Where the block of each irrep of the rows begins. */
  readonly starts: number[] = [];
  readonly size: number = 0;
  private readonly rowAxes: Int32Array;
  private readonly columnAxes: Int32Array;

  constructor(
    spaces: readonly IndexSpace[],
    readonly irrep: number,
    readonly layout: TensorLayout,
    tuplesOf: (spaces: readonly IndexSpace[]) => Tuples = (some) => new Tuples(some),
  ) {
    const sides = layout.split('|').map((side) => [...side].map(Number));
    [this.rowAxes, this.columnAxes] = sides.map((axes) => Int32Array.from(axes));
    [this.rows, this.columns] = sides.map((axes) => tuplesOf(axes.map((axis) => spaces[axis])));
    for (const rowIrrep of IRREPS) {
      this.starts.push(this.size);
      this.size += this.rows.counts[rowIrrep] * this.width(rowIrrep);
    }
  }

  width(rowIrrep: number): number {
    return this.columns.counts[rowIrrep ^ this.irrep];
  }

  positionOf(indices: Int32Array): number {
    const { rows, columns } = this;
    const row = numberOf(rows, this.rowAxes, indices);
    const rowIrrep = rows.irreps[row];
    const column = columns.places[numberOf(columns, this.columnAxes, indices)];
    return this.starts[rowIrrep] + rows.places[row] * this.width(rowIrrep) + column;
  }

  /** Visits the elements in the order in which they are stored. `indices` is overwritten. */
  forEach(visit: (indices: Int32Array, position: number) => void): void {
    const { rowAxes, columnAxes } = this;
    const indices = new Int32Array(rowAxes.length + columnAxes.length);
    let position = 0;
    for (const irrep of IRREPS) {
      const [height, width] = [this.rows.counts[irrep], this.width(irrep)];
      if (height * width === 0) continue;
      const [rows, columns] = [this.rows.members(irrep), this.columns.members(irrep ^ this.irrep)];
      for (let i = 0, row = 0; i < height; i++) {
        for (let k = 0; k < rowAxes.length; k++) indices[rowAxes[k]] = rows[row++];
        for (let j = 0, column = 0; j < width; j++) {
          for (let k = 0; k < columnAxes.length; k++) indices[columnAxes[k]] = columns[column++];
          visit(indices, position++);
        }
      }
    }
  }
}

/** The layout of a plan's inputs and outputs: the elements that exist, in plain order. */
export function flatLayout(spaces: readonly IndexSpace[]): TensorLayout {
  return `|${axesOf(spaces)}`;
}
