import type { ConvergenceMetric, Refinement, StationaryPlan } from '../../../contracts/plan.js';
import { fractionsOf } from '../../../core/steps.js';
import { targetCost } from '../../../electronic/cc/cost.js';
import { electronCount, functionCount } from '../../../electronic/gaussian/molecule.js';
import { hartreeFockCost, roughIonizationPotential } from '../../../electronic/scf/estimates.js';
import { TRIALS } from '../../../linalg/reduced-space.js';
import { allFrequencies } from '../dispersion.js';
import { type MoleculeProblem, type MoleculeResponseResults, solveMolecule } from './solve.js';

type MoleculePlan = StationaryPlan<MoleculeResponseResults>;

/** Products with the matrix for an equation that starts afresh, and for the next frequency. */
const PRODUCTS = { fresh: 15, following: 1 };
/** The time for an element of A ± B in a product, and for one of the Cholesky vectors in J and K. */
const SECONDS = { product: 1.5e-9, fock: 3e-9, fockPerElectron: 7e-11 };
/** The builds of J and K that β and γ take. */
const FOCK_BUILDS = 21;
/** For each level, how many equations start afresh before the first frequency. */
const STATIC_EQUATIONS = { hf: 9, cluster: 8 };

function productsOf({ frequencies }: MoleculeProblem, equations: number): number {
  const dynamic = allFrequencies(frequencies).length - 1;
  return PRODUCTS.fresh * (equations + 6 * Math.min(dynamic, 1)) + PRODUCTS.following * 6 * dynamic;
}

function estimateOf(problem: MoleculeProblem): MoleculePlan['estimate'] {
  const { molecule, group } = problem.target;
  const { bytes, seconds, vectors } = hartreeFockCost(problem.target, problem.thresholds);
  if (problem.cluster) {
    const cost = targetCost(problem.cluster);
    const perIrrep = cost.bytesPerIrrep + 2 * 8 * TRIALS.kept * cost.amplitudes;
    return {
      basis: cost.basis,
      bytes: cost.bytes + new Set(group.dipoleIrreps).size * perIrrep,
      seconds: seconds + productsOf(problem, STATIC_EQUATIONS.cluster) * cost.secondsPerProduct,
    };
  }
  const size = functionCount(molecule.shells);
  const order = group.irreps.length;
  const electrons = electronCount(molecule);
  const fock =
    ((SECONDS.fock + (SECONDS.fockPerElectron * electrons) / order) * vectors * size ** 2) / order;
  const product = SECONDS.product * ((electrons * size) / (2 * order)) ** 2;
  return {
    basis: `${size} functions in ${group.name}`,
    bytes,
    seconds: seconds + FOCK_BUILDS * fock + productsOf(problem, STATIC_EQUATIONS.hf) * product,
  };
}

function refinementsOf({ tolerance, thresholds }: MoleculeProblem): Refinement[] {
  const finer = {
    tolerance: Math.max(tolerance / 100, 1e-12),
    'hartreeFock.cholesky': Math.max(thresholds.cholesky / 100, 1e-13),
    'hartreeFock.gradient': Math.max(thresholds.gradient / 100, 1e-13),
  };
  return Object.entries(finer).map(([parameter, value]) => ({
    parameter,
    overrides: { [`numerics.${parameter}`]: value },
  }));
}

const TENSORS = [
  'polarizability',
  'dynamicPolarizability',
  'firstHyperpolarizability',
  'secondHyperpolarizability',
] as const;

function metricsOf(results: MoleculeResponseResults): ConvergenceMetric[] {
  const tensors = TENSORS.flatMap((name) => {
    const tensor = results[name];
    return tensor ? [{ name, values: Object.values(tensor) }] : [];
  });
  const mean = { name: 'meanPolarizability', values: [results.meanPolarizability] };
  return [mean, ...tensors].map((figure) => ({ ...figure, floor: 1, leeway: 1 }));
}

export function planMolecule(problem: MoleculeProblem, warnings: readonly string[]): MoleculePlan {
  const pauses = 1 + STATIC_EQUATIONS.hf + allFrequencies(problem.frequencies).length;
  return {
    ionizationPotential: roughIonizationPotential(problem.target.molecule),
    isPotentialRough: true,
    waves: [],
    estimate: estimateOf(problem),
    warnings,
    solve: (kernels) => fractionsOf(solveMolecule(problem, kernels), (done) => done / pauses),
    refinements: () => refinementsOf(problem),
    metrics: metricsOf,
  };
}
