/** The tables that carry elements from one layout to another. All plans of an engine share them. */
import { remembered } from '../../core/remembered.js';
import { Blocks, Tuples, type TensorLayout } from './blocks.js';
import { axesOf, relabel, type Folding, type IndexSpace, type Tensor } from './tensor.js';

export interface IndexMap {
  readonly map: Int32Array;
  readonly weights?: Float64Array;
}

const namesOf = (spaces: readonly IndexSpace[]): string => spaces.map((space) => space.name).join();

export class IndexMaps {
  private readonly tuples = new Map<string, Tuples>();
  private readonly maps = new Map<string, IndexMap>();

  blocks({ spaces, irrep }: Pick<Tensor, 'spaces' | 'irrep'>, layout: TensorLayout): Blocks {
    return new Blocks(spaces, irrep, layout, (some) =>
      remembered(this.tuples, namesOf(some), () => new Tuples(some)),
    );
  }

  /** For each element of the layout `to`, its place in the layout `from`. */
  permutation(tensor: Tensor, from: TensorLayout, to: TensorLayout): IndexMap {
    // With the indices numbered in the order of `to`, equal permutations have equal keys.
    const order = to.replace('|', '');
    const spaces = [...order].map((axis) => tensor.spaces[Number(axis)]);
    const layouts = [from, to].map((layout) => relabel(layout, order, axesOf(spaces)));
    return remembered(this.maps, [namesOf(spaces), tensor.irrep, ...layouts].join(' '), () => {
      const [source, target] = [this.blocks(tensor, from), this.blocks(tensor, to)];
      const map = new Int32Array(target.size);
      target.forEach((indices, position) => (map[position] = source.positionOf(indices)));
      return { map };
    });
  }

  /** For each element of the full tensor, its weight and its place in the packed one. */
  folding(
    folding: Folding,
    irrep: number,
    fullLayout: TensorLayout,
    packedLayout: TensorLayout,
  ): IndexMap {
    return remembered(this.maps, [folding.name, irrep, fullLayout, packedLayout].join(' '), () => {
      const full = this.blocks({ spaces: folding.full, irrep }, fullLayout);
      const packed = this.blocks({ spaces: folding.packed, irrep }, packedLayout);
      const map = new Int32Array(full.size);
      const weights = new Float64Array(full.size);
      const packedIndices = new Int32Array(folding.packed.length);
      full.forEach((indices, position) => {
        weights[position] = folding.locate(indices, packedIndices);
        if (weights[position] !== 0) map[position] = packed.positionOf(packedIndices);
      });
      return { map, weights };
    });
  }
}
