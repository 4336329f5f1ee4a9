/**
 * A point group's action on orthonormal orbitals, which keeps a determinant symmetric. "Species"
 * are its irreps, and "irreps" are those of the Abelian subgroup that the integrals use.
 */
import { largest, largestBy, largestSize, range, sum } from '../../core/arrays.js';
import { symmetricEigen, symmetricPower } from '../../linalg/eigen.js';
import { combine, identity, type Matrix, matrixOf, transpose, zeros } from '../../linalg/matrix.js';
import { multiply, multiplyInto } from '../../linalg/product.js';
import { randomNumbers } from '../../linalg/random.js';
import { type Hamiltonian } from '../gaussian/hamiltonian.js';
import { imagesOf } from '../gaussian/symmetry/basis-images.js';
import {
  blockEigen,
  type Combinations,
  type Eigensystem,
  inBasis,
  picked,
} from '../gaussian/symmetry/blocks.js';
import {
  abelianOperations,
  composed,
  indexAmong,
  inverseOf,
  type Isometry,
} from '../gaussian/symmetry/full-group.js';
import { charactersOf } from '../gaussian/symmetry/point-group.js';

/** Orbitals, each with its species. */
export interface Levels extends Eigensystem {
  readonly species: readonly number[];
}

/** More than any Abelian subgroup has irreps, so that species × this + irrep labels a block. */
const IRREPS = 8;

/**
 * Random weights that are alike within each class. By Schur's lemma the weighted sum of the
 * operations is a constant on each species, and so tells them apart without a character table. In
 * the regular representation a species of dimension d has that constant d² times, and a pair of
 * complex ones, which real orbitals join into a level of two, has it twice.
 */
function classSum(
  operations: readonly Isometry[],
): Record<'weights' | 'constants' | 'dimensions', number[]> {
  const table = operations.map((g) =>
    operations.map((h) => indexAmong(operations, composed(g, h))),
  );
  const inverses = operations.map((g) => indexAmong(operations, inverseOf(g)));
  const random = operations.map(randomNumbers(1));
  const all = range(0, operations.length);
  const classOf = (g: number): number[] => all.map((x) => table[table[x][g]][inverses[x]]);
  const weights = all.map((g) => random[Math.min(...classOf(g), ...classOf(inverses[g]))]);
  const { values } = symmetricEigen(
    matrixOf(all.length, all.length, (g, h) => weights[table[g][inverses[h]]]),
  );
  const isSame = (a: number, b: number): boolean => Math.abs(a - b) < 1e-9;
  const constants = [...values].filter((value, k) => k === 0 || !isSame(value, values[k - 1]));
  const dimensions = constants.map((constant) =>
    Math.ceil(Math.sqrt(values.filter((value) => isSame(value, constant)).length)),
  );
  return { weights, constants, dimensions };
}

export class OrbitalSymmetry {
  private constructor(
    /** ⟨p|g|q⟩ for one g of each coset of the Abelian subgroup. */
    readonly operations: readonly Matrix[],
    /** Orbitals of pure species. */
    private readonly adapted: Omit<Levels, 'values'>,
    /** By species: how many orbitals a level has. */
    readonly dimensions: readonly number[],
    /** How far the operations are from orthogonal, as in a nearly dependent basis. */
    readonly defect: number,
  ) {}

  /**
   * The overlap is averaged over the group, so the operations multiply exactly even where rounded
   * coordinates keep the group only nearly.
   *
   * @param group one that contains the system's Abelian group.
   * @param overlap of the basis functions.
   */
  static of(system: Hamiltonian, group: readonly Isometry[], overlap: Matrix): OrbitalSymmetry {
    const { coefficients: vectors, irreps } = system;
    const subgroup = abelianOperations(system.group);
    const cosetOf = (g: Isometry): number[] =>
      subgroup.map((h) => indexAmong(group, composed(g, h)));
    const leaders = group.filter((g, k) => k === Math.min(...cosetOf(g)));
    const image = (g: Isometry, a: Matrix): Matrix => imagesOf(system.molecule, g, a);
    const metric = zeros(overlap.rows, overlap.rows);
    for (const g of leaders) {
      const back = image(inverseOf(g), identity(overlap.rows));
      const options = { transposeA: true, alpha: 1 / leaders.length, beta: 1 };
      multiplyInto(metric, back, multiply(overlap, back), options);
    }
    const orthonormal = multiply(vectors, symmetricPower(inBasis(metric, vectors), -1 / 2));
    const duals = transpose(multiply(metric, orthonormal));
    const operations = leaders.map((g) => multiply(duals, image(g, orthonormal)));

    const { weights, constants, dimensions } = classSum(group);
    const factors = leaders
      .map(cosetOf)
      .map((coset) =>
        system.group.irreps.map((_, irrep) =>
          sum(charactersOf(system.group, irrep).map((sign, h) => sign * weights[coset[h]])),
        ),
      );
    const size = irreps.length;
    const central = matrixOf(size, size, (p, q) =>
      sum(operations.map(({ data }, k) => data[p * size + q] * factors[k][irreps[q]])),
    );
    const adapted = blockEigen(combine(0.5, central, 0.5, transpose(central)), irreps);
    const species = Array.from(adapted.values, (value) =>
      largestBy([...constants.keys()], (k) => -Math.abs(constants[k] - value)),
    );
    const defects = operations.map((u) =>
      largestSize(combine(1, multiply(u, u, { transposeA: true }), -1, identity(size)).data),
    );
    return new OrbitalSymmetry(operations, { ...adapted, species }, dimensions, largest(defects));
  }

  /** The same group in other orbitals. */
  rotated(orbitals: Matrix): OrbitalSymmetry {
    const vectors = multiply(orbitals, this.adapted.vectors, { transposeA: true });
    const operations = this.operations.map((operation) => inBasis(operation, orbitals));
    const adapted = { ...this.adapted, vectors };
    return new OrbitalSymmetry(operations, adapted, this.dimensions, this.defect);
  }

  /** The mean over the group of a matrix that the Abelian subgroup keeps already. */
  average(a: Matrix): Matrix {
    const mean = zeros(a.rows, a.rows);
    const options = { transposeB: true, alpha: 1 / this.operations.length, beta: 1 };
    for (const operation of this.operations)
      multiplyInto(mean, multiply(operation, a), operation, options);
    return mean;
  }

  /** The eigensystem of a matrix's `average`, with no mixing of species where their levels meet. */
  levels(a: Matrix): Levels {
    const { vectors, irreps, species } = this.adapted;
    const blocks = species.map((own, p) => own * IRREPS + irreps[p]);
    const levels = blockEigen(inBasis(this.average(a), vectors), blocks);
    return {
      values: levels.values,
      vectors: multiply(vectors, levels.vectors),
      irreps: levels.irreps.map((block) => block % IRREPS),
      species: levels.irreps.map((block) => Math.floor(block / IRREPS)),
    };
  }

  /** By species: how many orbitals a symmetric determinant with this density occupies. */
  countsOf(density: Matrix): number[] {
    const { vectors, species } = this.adapted;
    const { data, rows } = inBasis(density, vectors);
    const counts = this.dimensions.map(() => 0);
    species.forEach((own, p) => (counts[own] += data[p * rows + p]));
    return counts.map(Math.round);
  }
}

/** All the orbitals, with so many of the lowest of each species first. */
export function filledBySpecies(levels: Levels, counts: readonly number[]): Combinations {
  const left = [...counts];
  const isFilled = levels.species.map((own) => left[own]-- > 0);
  const all = range(0, isFilled.length);
  return picked(levels, [...all.filter((p) => isFilled[p]), ...all.filter((p) => !isFilled[p])]);
}
