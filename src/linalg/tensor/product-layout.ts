/** In which order a contraction should run over its indices, so that least has to be rearranged. */
import { transposedLayout, type TensorLayout } from './blocks.js';
import { axesOf, relabel, type Operand, type Tensor, type TensorTerm } from './tensor.js';

/** An operand as the matrix that a product needs. */
export interface Arranged {
  readonly tensor: Tensor;
  readonly layout: TensorLayout;
}

/** result = a b */
export interface ProductLayout {
  readonly a: Arranged;
  readonly b: Arranged;
  readonly result: TensorLayout;
}

function permutations(letters: string): string[] {
  if (letters.length <= 1) return [letters];
  return [...letters].flatMap((first) =>
    permutations(letters.replace(first, '')).map((rest) => first + rest),
  );
}

const common = (letters: string, others: string): string =>
  [...letters].filter((letter) => others.includes(letter)).join('');

function arranged({ tensor, indices }: Operand, rows: string, columns: string): Arranged {
  return { tensor, layout: relabel(`${rows}|${columns}`, indices, axesOf(tensor.spaces)) };
}

/** The elements in a row of the layout, symmetry aside. */
function rowLength({ spaces }: Tensor, layout: TensorLayout): number {
  const axes = [...layout.split('|')[1]];
  return axes.reduce((length, axis) => length * spaces[Number(axis)].irreps.length, 1);
}

/** The layout or its transpose, whichever has the longer rows: vectors run along them. */
export function widest(tensor: Tensor, layout: TensorLayout): TensorLayout {
  const other = transposedLayout(layout);
  return rowLength(tensor, other) > rowLength(tensor, layout) ? other : layout;
}

/** The operand whose letters are the rows of the layout, and then the other, if there is one. */
function rowsFirst(
  sum: Tensor,
  term: TensorTerm,
  layout: TensorLayout,
): readonly Operand[] | undefined {
  const [rows, columns] = relabel(layout, axesOf(sum.spaces), term.indices).split('|');
  return [term.operands, term.operands.toReversed()].find(
    ([a, b]) => common(rows, a.indices) === rows && common(columns, b.indices) === columns,
  );
}

/** Whether the term is a product of matrices that gives this layout of the sum. */
export function writesInto(sum: Tensor, term: TensorTerm, layout: TensorLayout): boolean {
  return term.operands.length === 2 && rowsFirst(sum, term, layout) !== undefined;
}

/** The layouts of the sum that a product can write into, transposes aside. */
export function resultLayouts(sum: Tensor, term: TensorTerm): TensorLayout[] {
  const [ofA, ofB] = term.operands.map(({ indices }) =>
    permutations(common(term.indices, indices)),
  );
  const result = { tensor: sum, indices: term.indices };
  return ofA.flatMap((rows) => ofB.map((columns) => arranged(result, rows, columns).layout));
}

/** Every way to write the term into this layout of the sum. */
export function productLayouts(
  sum: Tensor,
  term: TensorTerm,
  result: TensorLayout,
): ProductLayout[] {
  const [a, b] = rowsFirst(sum, term, result) ?? [];
  const [rows, columns] = relabel(result, axesOf(sum.spaces), term.indices).split('|');
  return permutations(common(a.indices, b.indices)).map((summed) => ({
    a: arranged(a, rows, summed),
    b: arranged(b, summed, columns),
    result,
  }));
}

/** The first of the ways whose operands cost least to arrange. */
export function cheapest(
  ways: readonly ProductLayout[],
  costOf: (operand: Arranged) => number,
): ProductLayout {
  const costs = ways.map(({ a, b }) => costOf(a) + costOf(b));
  return ways[costs.indexOf(Math.min(...costs))];
}
