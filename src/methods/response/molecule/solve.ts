/** The response of a molecule, at the Hartree-Fock level or a level of coupled cluster. */
import { type ClusterTarget, findGroundState, groundResults } from '../../../cc/target.js';
import { CalculationError } from '../../../core/errors.js';
import type { Kernels } from '../../../kernels/kernels.js';
import { dipoleToUser } from '../../../molecule/placement.js';
import { ionizationPotential, type Reference } from '../../../molecule/reference.js';
import type { MolecularTarget } from '../../../molecule/target.js';
import type { Outcome } from '../../method.js';
import { sweep } from '../dispersion.js';
import {
  distinctAxes,
  meanSecondHyperpolarizability,
  type Tensor,
  userTensor,
} from '../tensors.js';
import { clusterResponse } from './cluster-response.js';
import { CoupledHartreeFock } from './coupled-hartree-fock.js';
import type { MoleculeProblem, MoleculeResponseResults, Polarizability } from './settings.js';
import { basisWarnings, continuumWarnings, DEGENERATE, ONE_OF_SEVERAL } from './validity.js';

/** What one level gives: α(ω), and what else it knows. */
interface Theory {
  readonly polarizability: (frequency: number) => Polarizability;
  readonly results: Partial<MoleculeResponseResults>;
  readonly warnings: readonly string[];
}

/** Solves for all static derivatives of one order, and says whether they exist. */
function* solveOrder(coupled: CoupledHartreeFock, order: number): Generator<void, boolean> {
  for (const axes of distinctAxes(order)) {
    if (!coupled.solve(axes)) return false;
    yield;
  }
  return true;
}

function hartreeFockTheory(
  target: MolecularTarget,
  coupled: CoupledHartreeFock,
  isDegenerate: boolean,
): Theory {
  const staticTensor = (rank: number): Tensor =>
    userTensor(rank, target, (axes) => coupled.hyperpolarizability(axes));
  const second = isDegenerate ? undefined : staticTensor(4);
  return {
    polarizability: (frequency) => coupled.polarizability(frequency),
    results: {
      firstHyperpolarizability: staticTensor(3),
      ...(second && {
        secondHyperpolarizability: second,
        meanSecondHyperpolarizability: meanSecondHyperpolarizability(second),
      }),
    },
    warnings: [],
  };
}

function clusterTheory(
  cluster: ClusterTarget,
  reference: Reference,
  tolerance: number,
  kernels: Kernels,
): Theory {
  const ground = findGroundState({ ...cluster, reference: () => reference }, kernels);
  const { ccEnergy, dipole } = groundResults(cluster, ground);
  return {
    polarizability: clusterResponse(ground, tolerance),
    results: { ccEnergy, dipole },
    warnings: ground.warnings,
  };
}

/** It yields after each static equation and each frequency. */
export function* solveMolecule(
  problem: MoleculeProblem,
  kernels: Kernels,
): Generator<void, Outcome<MoleculeResponseResults>> {
  const { target, cluster, tolerance, frequencies } = problem;
  const reference = problem.reference(kernels);
  yield;
  // Coupled cluster does not notice a degenerate reference, so these cheap equations always come first.
  const coupled = new CoupledHartreeFock(reference, target.frozenCore, tolerance, kernels);
  const hasFirstOrder = yield* solveOrder(coupled, 1);
  if (!hasFirstOrder && !cluster) {
    throw new CalculationError(
      `${DEGENERATE}, so it has no polarizability. Check the charge and the geometry.`,
    );
  }
  const isDegenerate = !(hasFirstOrder && (yield* solveOrder(coupled, 2)));
  const theory = cluster
    ? clusterTheory(cluster, reference, tolerance, kernels)
    : hartreeFockTheory(target, coupled, isDegenerate);
  const { results, table, warnings } = yield* sweep(frequencies, (frequency) => {
    const { component, detuning } = theory.polarizability(frequency);
    return { frequency, detuning, tensor: userTensor(2, target, component) };
  });
  const threshold = ionizationPotential(reference);
  return {
    results: {
      hfEnergy: reference.energy,
      dipole: dipoleToUser(target.placement, reference.dipole, target.molecule.charge),
      pointGroup: target.group.name,
      ...results,
      ...theory.results,
    },
    tables: [table],
    warnings: [
      ...reference.warnings,
      ...(isDegenerate ? [ONE_OF_SEVERAL] : []),
      ...theory.warnings,
      ...basisWarnings(target.molecule, threshold),
      ...warnings,
      ...continuumWarnings(frequencies, threshold),
    ],
    reached: {},
  };
}
