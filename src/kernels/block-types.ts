/**
 * Dense complex algebra on memory that the backend keeps, which may be a GPU's. Numbers enter and
 * leave only by `write` and `read`. blocks.ts is the definition.
 */
import type { Complex, ComplexVector } from '../core/complex.js';

/** Numbers in the backend's memory. */
export interface Block {
  readonly length: number;
  /** A real block has no imaginary parts, and drops those that it is given. */
  readonly isReal: boolean;
}

/** A batch of matrices, with the entry (i, j) of item t at `offset + t × item + i × row + j × column`. */
export interface View {
  readonly block: Block;
  readonly offset: number;
  readonly item: number;
  readonly row: number;
  readonly column: number;
}

export type Shape = readonly [items: number, rows: number, columns: number];

/** out = a b for each item, or out += a b. `out` may overlap neither. */
export interface Product {
  /** The shape of `out`. */
  readonly shape: Shape;
  /** The columns of a, and the rows of b. */
  readonly depth: number;
  readonly a: View;
  readonly b: View;
  readonly out: View;
  readonly adds?: boolean;
}

/**
 * | kind    | out =                                  |
 * | ------- | -------------------------------------- |
 * | `sum`   | factor x* y + z                        |
 * | `turn`  | exp(factor x* z) y                     |
 * | `size`  | abs(y)                                 |
 * | `pick`  | y, from the item whose number x holds  |
 * | `place` | y, into the item whose number x holds  |
 */
export const ENTRYWISE_KINDS = ['sum', 'turn', 'size', 'pick', 'place'] as const;

/** Work on each entry alone. In `sum` and `turn`, `out` may be the very view that y or z is. */
export interface Entrywise {
  readonly kind: (typeof ENTRYWISE_KINDS)[number];
  readonly shape: Shape;
  /** Default: 1. */
  readonly factor?: Complex;
  /** Default: 1. */
  readonly x?: View;
  readonly y: View;
  /** Default: 0. */
  readonly z?: View;
  readonly out: View;
}

/** Numbers for a block, with `im` if, and only if, the block is complex. */
export type BlockValues = Pick<ComplexVector, 're'> & Partial<ComplexVector>;

export interface BlockKernels {
  /** The device's name. */
  readonly name: string;
  /** A new block's contents are arbitrary until they are written. */
  allocate(length: number, isReal?: boolean): Block;
  release(block: Block): void;
  write(block: Block, offset: number, values: BlockValues): void;
  read(block: Block, offset: number, count: number): ComplexVector;
  multiply(product: Product): void;
  apply(work: Entrywise): void;
  /** If no block is left, gives back the device's context until the next block is allocated. */
  rest(): void;
}

/** Every stride that is left out is 0, which repeats an entry. */
export function view(block: Block, strides: Partial<Omit<View, 'block'>> = {}): View {
  const { offset = 0, item = 0, row = 0, column = 0 } = strides;
  return { block, offset, item, row, column };
}

/** Matrices stored by rows, one after the other. */
export function packed(block: Block, [, rows, columns]: Shape, offset = 0): View {
  return { block, offset, item: rows * columns, row: columns, column: 1 };
}

/** A device would read or write beyond a block without a word. */
export function assertInside(part: View, items: number, rows: number, columns: number): void {
  const { block, offset, item, row, column } = part;
  const last = offset + (items - 1) * item + (rows - 1) * row + (columns - 1) * column;
  if (Math.min(offset, item, row, column) >= 0 && last < block.length) return;
  throw new RangeError(`A view reaches the entry ${last} of a block of ${block.length}`);
}

/** Whether there is anything to do. Throws if a view leaves its block. */
export function hasWork(work: Product | Entrywise): boolean {
  const { 0: items, 1: rows, 2: columns } = work.shape;
  if (items * rows * columns === 0) return false;
  assertInside(work.out, items, rows, columns);
  if ('depth' in work) {
    if (work.depth < 1) throw new RangeError('A product needs a depth of at least 1');
    assertInside(work.a, items, rows, work.depth);
    assertInside(work.b, items, work.depth, columns);
  } else {
    if (work.x) assertInside(work.x, items, rows, columns);
    assertInside(work.y, items, rows, columns);
    if (work.z) assertInside(work.z, items, rows, columns);
  }
  return true;
}
