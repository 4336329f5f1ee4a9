/**
 * Pivoted Cholesky decomposition of the repulsion integrals (Beebe and Linderberg, Int. J. Quantum
 * Chem. 12, 683 (1977)), each irrep on its own. Pivots are chosen in batches from the integrals
 * among the candidates alone, and only the pivots' columns are ever computed whole.
 */
import type { Backend } from '../../../kernels/backend.js';
import type { DensitySelection } from '../../../kernels/coulomb-types.js';
import { type Matrix, zeros } from '../../../linalg/matrix.js';
import { type CholeskyVectors, pairRows, type PairRows } from '../cholesky-vectors.js';
import {
  functionCount,
  type PlacedShell,
  shellIndices,
  type SymmetricMolecule,
} from '../molecule.js';
import { Scratch } from '../scratch.js';
import { type IntegralBlock, IrrepFactor } from './irrep-factor.js';
import { functionProjections, pairProjections, type SymmetryProjection } from './orbits.js';
import { pairIndex } from './primitives.js';
import { allDensities, type Products, repulsionBetween, selector } from './products.js';

/** No pivot is smaller than the largest diagonal times this, which bounds the growth of errors. */
const SPAN = 1e-4;
/** The most products that are candidates in one batch. */
const BATCH = 128;
/** Pairs of Gaussians are left out below this fraction of the threshold. */
const SCREENING = 1e-4;

/** For each irrep, some of its rows. */
type RowsByIrrep = readonly (readonly number[])[];

/** For each product, a number that is the same for those of one pair of shells. */
function shellPairs(shells: readonly PlacedShell[]): Int32Array {
  const shellOf = shellIndices(shells);
  const pairs = new Int32Array(pairIndex(shellOf.length, 0));
  for (let p = 0, at = 0; p < shellOf.length; p++) {
    for (let q = 0; q <= p; q++) pairs[at++] = pairIndex(shellOf[p], shellOf[q]);
  }
  return pairs;
}

class Decomposition {
  readonly factors: readonly IrrepFactor[];
  private readonly select: (pairs: Iterable<number>) => DensitySelection;
  private readonly everything: DensitySelection;
  private readonly scratch = new Scratch();

  constructor(
    system: SymmetricMolecule,
    { densities, kinetic }: Products,
    private readonly threshold: number,
    private readonly backend: Backend,
  ) {
    const scratch = { projected: new Scratch(), work: new Scratch() };
    this.factors = pairProjections(system).map((products) => new IrrepFactor(products, scratch));
    this.select = selector(densities, kinetic.length);
    this.everything = allDensities(densities, kinetic.length);
    this.fillDiagonals(shellPairs(system.molecule.shells));
  }

  /** The columns of these rows: whole, or as far as it takes to project them among themselves. */
  private integrals(rows: RowsByIrrep, isSquare: boolean): IntegralBlock {
    const { threshold, backend, scratch } = this;
    const products = rows.flatMap((own, irrep) => own.map((r) => this.factors[irrep].products[r]));
    const ket = this.select(products.map(({ members }) => members[0]));
    const bra = isSquare
      ? this.select(products.flatMap(({ members }) => members))
      : this.everything;
    const values = repulsionBetween(bra, ket, SCREENING * threshold, backend, scratch);
    return { values, rowOf: bra.slots, columnOf: ket.slots };
  }

  private fillDiagonals(shellPairOf: Int32Array): void {
    const groups = new Map<number, number[][]>();
    this.factors.forEach(({ products }, irrep) => {
      products.forEach(({ members }, r) => {
        const key = shellPairOf[members[0]];
        const rows = groups.get(key) ?? this.factors.map((): number[] => []);
        groups.set(key, rows);
        rows[irrep].push(r);
      });
    });
    for (const rows of groups.values()) {
      const block = this.integrals(rows, true);
      this.factors.forEach((factor, irrep) => {
        const { data, columns } = factor.project(block, rows[irrep], rows[irrep]);
        rows[irrep].forEach((r, i) => (factor.diagonal[r] = data[i * columns + i]));
      });
    }
  }

  /** For each product, the largest diagonal among its projections. */
  private largestDiagonals(): Float64Array {
    const largest = new Float64Array(this.everything.size);
    for (const { products, diagonal } of this.factors) {
      for (let r = 0; r < products.length; r++) {
        const pair = products[r].members[0];
        largest[pair] = Math.max(largest[pair], diagonal[r]);
      }
    }
    return largest;
  }

  /** Adds a batch of vectors, or says that none is needed. */
  advance(): boolean {
    const largest = this.largestDiagonals();
    const ranked = largest.slice().sort().reverse();
    if (!Number.isFinite(ranked[0])) throw new RangeError('A repulsion integral is not finite');
    if (ranked[0] <= this.threshold) return false;
    const floor = Math.max(this.threshold, SPAN * ranked[0]);
    const entry = ranked[Math.min(BATCH, ranked.length) - 1];
    const candidates = this.factors.map(({ products, diagonal }) =>
      [...products.keys()].filter(
        (r) => diagonal[r] > floor && largest[products[r].members[0]] >= entry,
      ),
    );
    const square = this.integrals(candidates, true);
    const pivots = this.factors.map((factor, i) =>
      factor.choosePivots(square, candidates[i], floor),
    );
    const chosen = pivots.map(({ rows }) => rows);
    const columns = this.integrals(chosen, false);
    this.factors.forEach((factor, irrep) => factor.extend(columns, pivots[irrep]));
    return true;
  }
}

/** Cholesky vectors that give every integral between basis functions to within `threshold`. */
export function decompose(
  system: SymmetricMolecule,
  products: Products,
  threshold: number,
  backend: Backend,
): readonly IrrepFactor[] {
  const share = threshold / system.group.irreps.length;
  const decomposition = new Decomposition(system, products, share, backend);
  while (decomposition.advance());
  return decomposition.factors;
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
  functions: readonly SymmetryProjection[],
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

/** The symmetry-adapted functions, as orthogonal columns over the basis, and the vectors in them. */
export function adaptedBasis(
  system: SymmetricMolecule,
  factors: readonly IrrepFactor[],
): { coefficients: Matrix; repulsion: CholeskyVectors } {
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
