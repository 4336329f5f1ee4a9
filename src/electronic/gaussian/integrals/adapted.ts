/** The basis of symmetry-adapted functions, and the Cholesky vectors in it. */
import { type Matrix, zeros } from '../../../linalg/matrix.js';
import { type CholeskyVectors, pairRows, type PairRows } from '../cholesky-vectors.js';
import { functionCount, type SymmetricMolecule } from '../molecule.js';
import type { IrrepFactor } from './irrep-factor.js';
import { functionProjections, type Projection } from './orbits.js';
import { pairIndex } from './primitives.js';

interface AdaptedBasis {
  /** Basis functions × adapted functions. It is orthogonal. */
  readonly coefficients: Matrix;
  readonly repulsion: CholeskyVectors;
}

function addRow(to: Matrix, i: number, panels: readonly Matrix[], r: number, weight: number): void {
  const out = to.data;
  let at = i * to.columns;
  for (const { data, columns } of panels) {
    for (let k = r * columns; k < (r + 1) * columns; k++) out[at++] += weight * data[k];
  }
}

/** On the members of an orbit a vector differs only in sign, so one member of p stands for all. */
function adaptVectors(
  { products, panels }: IrrepFactor,
  irrep: number,
  functions: readonly Projection[],
  { irreps, rows, counts }: PairRows,
): Matrix {
  const size = functions.length;
  const rowOf = new Int32Array(pairIndex(size, 0));
  const signOf = new Int8Array(rowOf.length);
  products.forEach(({ members, signs }, r) => {
    for (let m = 0; m < members.length; m++) {
      rowOf[members[m]] = r;
      signOf[members[m]] = signs[m];
    }
  });
  const vectors = zeros(
    counts[irrep],
    panels.reduce((sum, { columns }) => sum + columns, 0),
  );
  for (let p = 0; p < size; p++) {
    for (let q = 0; q <= p; q++) {
      if ((irreps[p] ^ irreps[q]) !== irrep) continue;
      const { members, signs } = functions[q];
      const scale = Math.sqrt(functions[p].members.length / members.length);
      for (let m = 0; m < members.length; m++) {
        const pair = pairIndex(functions[p].members[0], members[m]);
        const weight = scale * signs[m] * signOf[pair];
        if (weight !== 0) addRow(vectors, rows[p * size + q], panels, rowOf[pair], weight);
      }
    }
  }
  return vectors;
}

export function adaptedBasis(
  system: SymmetricMolecule,
  factors: readonly IrrepFactor[],
): AdaptedBasis {
  const byIrrep = functionProjections(system);
  const functions = byIrrep.flat();
  const size = functionCount(system.molecule.shells);
  const coefficients = zeros(size, size);
  functions.forEach(({ members, signs }, p) => {
    members.forEach((member, m) => {
      coefficients.data[member * size + p] = signs[m] / Math.sqrt(members.length);
    });
  });
  const pairs = pairRows(
    byIrrep.flatMap((own, irrep) => own.map(() => irrep)),
    factors.length,
  );
  const vectors = factors.map((factor, irrep) => adaptVectors(factor, irrep, functions, pairs));
  return { coefficients, repulsion: { ...pairs, byIrrep: vectors } };
}
