import { type Matrix, zeros } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { multipolesBetween, threeJ } from '../radial/angular.js';
import type { OccupiedShell } from './configuration.js';
import type { FedvrGrid } from '../radial/fedvr-grid.js';
import { pairDensity, Poisson } from '../radial/poisson.js';
import {
  electronDensity,
  type RadialMeanField,
  type Orbital,
  solveSelfConsistently,
} from './self-consistent.js';

export interface HartreeFockAtom {
  readonly nuclearCharge: number;
  /** Poisson's equation on the grid of the orbitals. */
  readonly poisson: Poisson;
  readonly orbitals: readonly Orbital[];
}

/** K u = Σ weight × the shell's vector × the potential of multipole L of the density vector × u. */
interface ExchangeTerm {
  readonly shell: number;
  readonly L: number;
  readonly weight: number;
}

/** Greenman et al., Phys. Rev. A 82, 023406, equation (33). */
function exchangeTerms(shells: readonly OccupiedShell[], l: number): ExchangeTerm[] {
  return shells.flatMap(({ l: own }, shell) =>
    multipolesBetween(l, own).map((L) => ({
      shell,
      L,
      weight: (2 * own + 1) * threeJ([l, L, own]) ** 2,
    })),
  );
}

function fockField(poisson: Poisson): RadialMeanField {
  const terms: ExchangeTerm[][] = [];
  const work = new Float64Array(poisson.grid.size + 1);
  return (shells) => {
    const hartree = poisson.potential(0, electronDensity(shells));
    return (l, u) => {
      const result = pairDensity(hartree, u);
      for (const { shell, L, weight } of (terms[l] ??= exchangeTerms(shells, l))) {
        const { vector } = shells[shell];
        for (let j = 0; j < u.length; j++) work[j] = vector[j] * u[j];
        poisson.solve(L, work);
        for (let j = 0; j < u.length; j++) result[j] -= weight * vector[j] * work[j];
      }
      return result;
    };
  };
}

/** The restricted Hartree-Fock ground state of an atom or ion whose `shells` are all full. */
export function solveHartreeFock(
  grid: FedvrGrid,
  nuclearCharge: number,
  shells: readonly OccupiedShell[],
): HartreeFockAtom {
  const poisson = new Poisson(grid);
  const orbitals = solveSelfConsistently(grid, nuclearCharge, shells, fockField(poisson));
  return { nuclearCharge, poisson, orbitals };
}

/** The orbital energies count the electrons' repulsion twice. */
export function hartreeFockEnergy({ poisson, orbitals }: HartreeFockAtom): number {
  const field = fockField(poisson)(orbitals);
  return orbitals.reduce(
    (sum, { occupation, energy, l, vector }) =>
      sum + occupation * (energy - dotProduct(vector, field(l, vector)) / 2),
    0,
  );
}

/** The nucleus and the electrons' direct field, at `radii` that begin with those of the atom's grid. */
export function staticPotential(atom: HartreeFockAtom, radii: Float64Array): Float64Array {
  const hartree = atom.poisson.potentialAt(radii, 0, electronDensity(atom.orbitals));
  return hartree.map((value, j) => value - atom.nuclearCharge / radii[j]);
}

/** The K of F = T + `staticPotential` − K, for the partial wave l. */
export function exchangeMatrix({ poisson, orbitals }: HartreeFockAtom, l: number): Matrix {
  const { size } = poisson.grid;
  const matrix = zeros(size, size);
  for (const { shell, L, weight } of exchangeTerms(orbitals, l)) {
    const { vector } = orbitals[shell];
    const kernel = poisson.kernel(L).data;
    for (let j = 0; j < size; j++) {
      for (let k = 0, at = j * size; k < size; k++, at++)
        matrix.data[at] += weight * vector[j] * vector[k] * kernel[at];
    }
  }
  return matrix;
}
