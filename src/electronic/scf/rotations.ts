import { range } from '../../core/arrays.js';
import { type Matrix, transpose, zeros } from '../../linalg/matrix.js';
import { multiply } from '../../linalg/product.js';
import {
  blockEigen,
  type Combinations,
  type Eigensystem,
  inBasis,
  picked,
} from '../gaussian/symmetry/blocks.js';

/** The Fock matrix made diagonal within each run of orbitals. @param borders where a new run starts. */
export function canonical(
  { orbitals, fock }: { readonly orbitals: Combinations; readonly fock: Matrix },
  borders: readonly number[],
): Eigensystem {
  const size = fock.rows;
  const values = new Float64Array(size);
  const vectors = zeros(size, size);
  const irreps = [0, ...borders].flatMap((first, k) => {
    const columns = range(first, borders.at(k) ?? size);
    const part = picked(orbitals, columns);
    const levels = blockEigen(inBasis(fock, part.vectors), part.irreps);
    const { data } = multiply(levels.vectors, part.vectors, { transposeA: true, transposeB: true });
    values.set(levels.values, first);
    vectors.data.set(data, first * size);
    return levels.irreps;
  });
  return { values, vectors: transpose(vectors), irreps };
}
