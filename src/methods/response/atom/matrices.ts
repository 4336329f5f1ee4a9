/**
 * The matrices A and B of linear response, for the ¹P° states in a sphere. Radial functions have a
 * point on the wall too, where their slope is free. The basis is that of the unoccupied orbitals.
 */
import { multipolesBetween } from '../../../electronic/radial/angular.js';
import {
  exchangeMatrix,
  type HartreeFockAtom,
  staticPotential,
} from '../../../electronic/atom/hartree-fock.js';
import type { FedvrGrid } from '../../../electronic/radial/fedvr-grid.js';
import { localValues, pointVolumes } from '../../../electronic/atom/local-density.js';
import { pairDensity } from '../../../electronic/radial/poisson.js';
import { type Matrix, matrixOf, row, zeros } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { symmetricEigen } from '../../../linalg/symmetric-eigen.js';
import {
  angularDipole,
  attractionTerms,
  type Channel,
  crossingTerms,
  type Rows,
} from './channels.js';
import type { Atom, AtomLevel } from './settings.js';

interface Unoccupied {
  readonly energies: Float64Array;
  /** The columns. */
  readonly vectors: Matrix;
}

type Block = Channel & Rows & Unoccupied;

export interface ResponseMatrices {
  readonly channels: readonly (Channel & Rows)[];
  readonly a: Matrix;
  /** CIS has none. */
  readonly b?: Matrix;
  /** The first row is the transition dipole, and then comes each channel's value on the wall. */
  readonly probes: Matrix;
}

/** The potential of a multipole, with its value on the wall. */
function toWall({ radius, size, box }: FedvrGrid, L: number, inner: Float64Array): Float64Array {
  return Float64Array.of(...inner, inner[size - 1] * (radius[size - 1] / box) ** (L + 1));
}

function addDiagonal(to: Matrix, factor: number, values: Float64Array): void {
  values.forEach((value, j) => (to.data[j * to.columns + j] += factor * value));
}

/** Adds factor × u(r) kernel(r, r') v(r'). */
function addKernel(to: Matrix, factor: number, u: Float64Array, kernel: Matrix, v = u): void {
  for (let j = 0; j < u.length; j++) {
    const [target, source] = [row(to, j), row(kernel, j)];
    for (let k = 0; k < v.length; k++) target[k] += factor * u[j] * source[k] * v[k];
  }
}

function unoccupiedOrbitals(ground: HartreeFockAtom, level: AtomLevel, l: number): Unoccupied {
  const { grid } = ground.poisson;
  const size = grid.size + 1;
  const { first, origin, values: laplacian } = grid.openLaplacian(l, 0);
  const fock = matrixOf(size, size, (j, k) => {
    const [upper, lower] = [Math.max(j, k), Math.min(j, k)];
    return lower < first[upper] ? 0 : laplacian[origin[upper] + lower] / 2;
  });
  addDiagonal(fock, 1, toWall(grid, 0, staticPotential(ground, grid)));
  if (level === 'lda') addDiagonal(fock, 1, localValues(grid, ground.orbitals, 'potential'));
  else addKernel(fock, -1, new Float64Array(grid.size).fill(1), exchangeMatrix(ground, l));
  const { values, vectors } = symmetricEigen(fock);
  const filled = ground.orbitals.filter((orbital) => orbital.l === l).length;
  return {
    energies: values.subarray(filled),
    vectors: matrixOf(size, size - filled, (j, k) => vectors.data[j * size + k + filled]),
  };
}

/** 2 (ai|jb), with the kernel of exchange and correlation if there is one. A and B share it. */
function inducedField(
  { poisson }: HartreeFockAtom,
  local: Float64Array | undefined,
  p: Channel,
  q: Channel,
): Matrix {
  const [u, v] = [p.hole.vector, q.hole.vector];
  const block = zeros(u.length + 1, u.length + 1);
  const factor = 2 * angularDipole(p) * angularDipole(q);
  addKernel(block, factor, u, poisson.kernel(1), v);
  if (local) addDiagonal(block, 3 * factor, pairDensity(pairDensity(u, v), local));
  return block;
}

/** −(ab|ji) of A: the electron in the field of its hole. */
function addAttraction(to: Matrix, { poisson }: HartreeFockAtom, p: Channel, q: Channel): void {
  const density = pairDensity(p.hole.vector, q.hole.vector);
  for (const { L, factor } of attractionTerms(p, q))
    addDiagonal(to, -factor, toWall(poisson.grid, L, poisson.potential(L, density)));
}

/** −(aj|bi) of B. */
function addCrossing(to: Matrix, { poisson }: HartreeFockAtom, p: Channel, q: Channel): void {
  for (const { L, factor } of crossingTerms(p, q))
    addKernel(to, -factor, q.hole.vector, poisson.kernel(L), p.hole.vector);
}

function blocksOf({ shells, active, level }: Atom, ground: HartreeFockAtom): Block[] {
  const byL: Unoccupied[] = [];
  let end = 0;
  return active.flatMap((shell) => {
    const hole = ground.orbitals[shells.indexOf(shell)];
    return multipolesBetween(hole.l, 1).map((l) => {
      const orbitals = (byL[l] ??= unoccupiedOrbitals(ground, level, l));
      const size = orbitals.energies.length;
      end += size;
      return { hole, l, first: end - size, size, ...orbitals };
    });
  });
}

function probesOf(grid: FedvrGrid, blocks: readonly Block[], size: number): Matrix {
  const probes = zeros(blocks.length + 1, size);
  blocks.forEach((block, c) => {
    const { hole, first, vectors } = block;
    const factor = Math.SQRT2 * angularDipole(block);
    const onGrid = zeros(2, grid.size + 1);
    onGrid.data.set(hole.vector.map((value, j) => factor * grid.radius[j] * value));
    row(onGrid, 1)[grid.size] = 1 / Math.sqrt(grid.wallWeight);
    const projected = multiply(onGrid, vectors);
    row(probes, 0).set(row(projected, 0), first);
    row(probes, c + 1).set(row(projected, 1), first);
  });
  return probes;
}

/** A symmetric matrix, from its blocks on the grid. */
function assemble(blocks: readonly Block[], onGrid: (p: Block, q: Block) => Matrix): Matrix {
  const size = blocks.reduce((sum, block) => sum + block.size, 0);
  const whole = zeros(size, size);
  blocks.forEach((p, index) => {
    for (const q of blocks.slice(0, index + 1)) {
      const { data } = multiply(p.vectors, multiply(onGrid(p, q), q.vectors), { transposeA: true });
      for (let j = p.first, at = 0; j < p.first + p.size; j++) {
        for (let k = q.first; k < q.first + q.size; k++, at++)
          whole.data[j * size + k] = whole.data[k * size + j] = data[at];
      }
    }
  });
  return whole;
}

export function responseMatrices(atom: Atom, ground: HartreeFockAtom): ResponseMatrices {
  const { grid } = ground.poisson;
  const blocks = blocksOf(atom, ground);
  const volumes = pointVolumes(grid);
  const local =
    atom.level === 'lda'
      ? localValues(grid, ground.orbitals, 'kernel').map((value, j) => value / volumes[j])
      : undefined;
  const withExchange = (add: typeof addCrossing): Matrix =>
    assemble(blocks, (p, q) => {
      const block = inducedField(ground, local, p, q);
      if (!local) add(block, ground, p, q);
      return block;
    });
  const a = withExchange(addAttraction);
  const gaps = blocks.flatMap(({ energies, hole }) => [...energies].map((e) => e - hole.energy));
  addDiagonal(a, 1, Float64Array.from(gaps));
  return {
    channels: blocks,
    a,
    b: atom.level === 'cis' ? undefined : withExchange(addCrossing),
    probes: probesOf(grid, blocks, a.rows),
  };
}
