/**
 * Turns a graph of tensors into matrix products and rearrangements. The planner works back from what
 * is asked for, orders the indices of each contraction so that least has to be rearranged, and keeps
 * every layout that it has made of a tensor for later terms to use.
 */
import { remembered } from '../../core/remembered.js';
import { flatLayout, IndexMaps, type TensorLayout, transposedLayout } from './blocks.js';
import { move, product, type Store, type StoredFactor, type TensorOperation } from './stores.js';
import {
  ancestry,
  axesOf,
  copyTerm,
  isCopy,
  type Operand,
  relabel,
  sum,
  type Tensor,
  type TensorTerm,
} from './tensor.js';

/** An operand as the matrix that a product needs. */
interface Arranged {
  readonly tensor: Tensor;
  readonly layout: TensorLayout;
}

/** result = a b */
interface ProductLayout {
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
function widest(tensor: Tensor, layout: TensorLayout): TensorLayout {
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
function writesInto(sum: Tensor, term: TensorTerm, layout: TensorLayout): boolean {
  return term.operands.length === 2 && rowsFirst(sum, term, layout) !== undefined;
}

/** The layouts of the sum that a product can write into, transposes aside. */
function resultLayouts(sum: Tensor, term: TensorTerm): TensorLayout[] {
  const [ofA, ofB] = term.operands.map(({ indices }) =>
    permutations(common(term.indices, indices)),
  );
  const result = { tensor: sum, indices: term.indices };
  return ofA.flatMap((rows) => ofB.map((columns) => arranged(result, rows, columns).layout));
}

/** Every way to write the term into this layout of the sum. */
function productLayouts(sum: Tensor, term: TensorTerm, result: TensorLayout): ProductLayout[] {
  const [a, b] = rowsFirst(sum, term, result) ?? [];
  const [rows, columns] = relabel(result, axesOf(sum.spaces), term.indices).split('|');
  return permutations(common(a.indices, b.indices)).map((summed) => ({
    a: arranged(a, rows, summed),
    b: arranged(b, summed, columns),
    result,
  }));
}

/** The first of the ways whose operands cost least to arrange. */
function cheapest(
  ways: readonly ProductLayout[],
  costOf: (operand: Arranged) => number,
): ProductLayout {
  const costs = ways.map(({ a, b }) => costOf(a) + costOf(b));
  return ways[costs.indexOf(Math.min(...costs))];
}

/** What all plans of an engine share. */
export interface EngineState {
  readonly maps: IndexMaps;
  /** The stores of tensors that do not vary. */
  readonly constants: WeakMap<Tensor, Store[]>;
  allocate(length: number): Float64Array;
  runNow(operation: TensorOperation): void;
}

/** Another layout of a constant costs memory but no time, so it counts this much of a rearrangement. */
const CONSTANT_COST = 0.2;

const isComplex = ({ operands }: TensorTerm): boolean =>
  operands.some(({ tensor }) => tensor.isComplex);

export class Planner {
  readonly operations: TensorOperation[] = [];
  /** The stores that have yet to be given a place. */
  readonly scratch = new Set<Store>();
  private readonly stores = new Map<Tensor, Store[]>();
  private readonly uses = new Map<Tensor, number>();

  constructor(
    private readonly shared: EngineState,
    outputs: readonly Tensor[],
  ) {
    const operands = ancestry(outputs).flatMap(({ terms }) => terms.flatMap((t) => t.operands));
    for (const tensor of [...outputs, ...operands.map((operand) => operand.tensor)]) {
      this.uses.set(tensor, (this.uses.get(tensor) ?? 0) + 1);
    }
  }

  /** An empty store for the tensor. */
  reserve(tensor: Tensor, layout: TensorLayout): Store {
    const blocks = this.shared.maps.blocks(tensor, layout);
    const data = this.shared.allocate(tensor.varies ? 0 : blocks.size);
    const store: Store = { blocks, planes: tensor.isComplex ? 2 : 1, data, offset: 0 };
    if (tensor.varies) this.scratch.add(store);
    this.storesOf(tensor).push(store);
    return store;
  }

  /** The tensor in this layout. */
  arranged(tensor: Tensor, layout: TensorLayout): Store {
    const source = this.computed(tensor, layout);
    if (source.blocks.layout === layout) return source;
    const store = this.reserve(tensor, layout);
    const table = this.shared.maps.permutation(tensor, source.blocks.layout, layout);
    this.emit(tensor, move(1, source, 0, store, table));
    return store;
  }

  /** The tensor in any layout: in the preferred one if that takes no rearrangement. */
  private computed(tensor: Tensor, preferred = flatLayout(tensor.spaces)): Store {
    const found = this.find(tensor, preferred);
    if (found) return found;
    const { element } = tensor;
    if (element) {
      const store = this.reserve(tensor, preferred);
      store.blocks.forEach((indices, position) => (store.data[position] = element(indices)));
      return store;
    }
    const [other] = this.storesOf(tensor);
    if (other) return other;
    if (tensor.terms.length === 0) throw new RangeError('A plan lacks one of its inputs');
    const terms = this.expanded(tensor);
    const store = this.reserve(tensor, this.homeLayout(tensor, terms, preferred));
    this.grouped(tensor, terms, store.blocks.layout)
      // A complex term must come first, to begin both planes.
      .sort((x, y) => Number(isComplex(y)) - Number(isComplex(x)))
      .forEach((term, i) => this.emit(tensor, this.addition(tensor, term, Math.sign(i), store)));
    return store;
  }

  /** The terms, with those of every sum that is used nowhere else in that sum's place. */
  private expanded(tensor: Tensor): TensorTerm[] {
    return tensor.terms.flatMap((term) => {
      const { tensor: part, indices } = term.operands[0];
      const isPrivate = part.varies && part.terms.length > 0 && this.uses.get(part) === 1;
      if (!isCopy(term) || !isPrivate) return [term];
      return this.expanded(part).map((inner) => ({
        ...inner,
        factor: term.factor * inner.factor,
        indices: relabel(term.indices, indices, inner.indices),
      }));
    });
  }

  /** A layout that a product can write into, if the tensor has any. */
  private homeLayout(
    tensor: Tensor,
    terms: readonly TensorTerm[],
    preferred: TensorLayout,
  ): TensorLayout {
    const first = terms.find((term) => term.operands.length === 2);
    if (!first || terms.some((term) => writesInto(tensor, term, preferred))) return preferred;
    const ways = resultLayouts(tensor, first).flatMap((way) => productLayouts(tensor, first, way));
    return widest(tensor, cheapest(ways, this.costOf).result);
  }

  /** Products that cannot write into the layout are summed apart, as many together as can be. */
  private grouped(
    tensor: Tensor,
    terms: readonly TensorTerm[],
    layout: TensorLayout,
  ): TensorTerm[] {
    const stray = terms.find((t) => t.operands.length === 2 && !writesInto(tensor, t, layout));
    if (!stray) return [...terms];
    const [result] = resultLayouts(tensor, stray);
    const group = terms.filter((term) => writesInto(tensor, term, result));
    const others = terms.filter((term) => !group.includes(term));
    return [...this.grouped(tensor, others, layout), copyTerm(sum(tensor.spaces, group))];
  }

  /** store ← term + beta store */
  private addition(tensor: Tensor, term: TensorTerm, beta: number, store: Store): TensorOperation {
    const { layout } = store.blocks;
    if (term.operands.length === 2) {
      const { a, b } = cheapest(productLayouts(tensor, term, layout), this.costOf);
      return product(term.factor, this.factor(a), this.factor(b), beta, store);
    }
    const { maps } = this.shared;
    const { tensor: part, indices } = term.operands[0];
    const lettered = relabel(layout, axesOf(tensor.spaces), term.indices);
    if (!term.folding) {
      const wanted = relabel(lettered, indices, axesOf(part.spaces));
      const source = this.computed(part, wanted);
      const table = maps.permutation(part, source.blocks.layout, wanted);
      return move(term.factor, source, beta, store, table);
    }
    const source = this.computed(part);
    const given = relabel(source.blocks.layout, axesOf(part.spaces), indices);
    const [full, packed] = term.unfolds ? [lettered, given] : [given, lettered];
    const table = maps.folding(term.folding, tensor.irrep, full, packed);
    return move(term.factor, source, beta, store, table, !term.unfolds);
  }

  private factor({ tensor, layout }: Arranged): StoredFactor {
    const store = this.findEither(tensor, layout) ?? this.arranged(tensor, widest(tensor, layout));
    return { store, isTransposed: store.blocks.layout !== layout };
  }

  /** The elements to be rearranged. What is not yet computed may turn out in the right layout. */
  private readonly costOf = ({ tensor, layout }: Arranged): number => {
    const [store] = this.storesOf(tensor);
    if (!store || this.findEither(tensor, layout)) return 0;
    return store.blocks.size * (tensor.varies ? store.planes : CONSTANT_COST);
  };

  private emit(tensor: Tensor, operation: TensorOperation): void {
    if (tensor.varies) this.operations.push(operation);
    else this.shared.runNow(operation);
  }

  private storesOf(tensor: Tensor): Store[] {
    return remembered(tensor.varies ? this.stores : this.shared.constants, tensor, () => []);
  }

  private find(tensor: Tensor, layout: TensorLayout): Store | undefined {
    return this.storesOf(tensor).find(({ blocks }) => blocks.layout === layout);
  }

  private findEither(tensor: Tensor, layout: TensorLayout): Store | undefined {
    return this.find(tensor, layout) ?? this.find(tensor, transposedLayout(layout));
  }
}
