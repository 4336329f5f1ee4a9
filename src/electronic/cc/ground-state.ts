/** The amplitudes and multipliers of the ground state, and its density and dipole. */
import { largestSize } from '../../core/arrays.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import { jacobiDiis, type JacobiProblem } from '../../linalg/iterative.js';
import type { Matrix } from '../../linalg/matrix.js';
import { gradient } from '../../linalg/tensor/derivatives.js';
import { input } from '../../linalg/tensor/tensor.js';
import { stretchWarnings } from '../scf/reference-warnings.js';
import { lagrangian, project } from './equations.js';
import { type ClusterModel, isExact } from './model.js';
import { densityTensor, dipoleOf, matrixFrom } from './one-electron.js';

export interface GroundState {
  readonly model: ClusterModel;
  /** Total energies. */
  readonly energy: number;
  readonly mp2Energy: number;
  readonly amplitudes: Float64Array;
  readonly multipliers: Float64Array;
  /** ⟨Λ|E_pq|CC⟩ over all orbitals, with the orbitals unrelaxed. It is not symmetric. */
  readonly density: Matrix;
  /** Σ Z R − Σ r, with all electrons. */
  readonly dipole: Vector3;
  readonly warnings: readonly string[];
}

const MOST_ITERATIONS = 300;
/** This lies above the amplitudes of beryllium and ozone, and below those of C2 and of bonds at twice their length. */
const LARGE_AMPLITUDE = 0.3;

/** Solves residual(x) = 0 by Jacobi steps, which divide by the orbital-energy gaps, and DIIS. */
function iterate(
  what: string,
  gaps: Float64Array,
  tolerance: number,
  residual: JacobiProblem['residual'],
): Float64Array {
  const precondition = (step: Float64Array): void => {
    for (let m = 0; m < step.length; m++) step[m] /= gaps[m];
  };
  const problem = { size: gaps.length, residual, precondition };
  const { x, leastResidual } = jacobiDiis(problem, tolerance, MOST_ITERATIONS);
  if (leastResidual <= tolerance) return x;
  throw new CalculationError(
    `The ${what} did not converge: the least residual was ${brief(leastResidual)}, above ${tolerance}. ` +
      'One determinant may not describe this molecule. Check its charge, and whether a bond is ' +
      'stretched or the unit of its geometry is wrong.',
  );
}

function mp2Correlation({ reference, spaces, repulsion }: ClusterModel): number {
  const { orbitalEnergies: energies } = reference;
  const { irreps } = reference.hamiltonian;
  const firstVirtual = spaces.virtual.first;
  let sum = 0;
  for (let a = firstVirtual; a < energies.length; a++) {
    for (let i = spaces.occupied.first; i < firstVirtual; i++) {
      for (let b = firstVirtual; b < energies.length; b++) {
        for (let j = spaces.occupied.first; j < firstVirtual; j++) {
          if (irreps[a] ^ irreps[i] ^ irreps[b] ^ irreps[j]) continue;
          const direct = repulsion(a, i, b, j);
          const gap = energies[a] - energies[i] + energies[b] - energies[j];
          sum -= (direct * (2 * direct - repulsion(a, j, b, i))) / gap;
        }
      }
    }
  }
  return sum;
}

function amplitudeWarnings(model: ClusterModel, amplitudes: Float64Array): string[] {
  if (model.level === 'ccs') return stretchWarnings(model.reference.hamiltonian.molecule);
  const largest = largestSize(amplitudes);
  if (isExact(model) || largest <= LARGE_AMPLITUDE) return [];
  return [
    `The ground state has an amplitude of ${brief(largest, 2)}: one determinant describes this ` +
      `molecule poorly, and ${model.level.toUpperCase()} may be far off. Check the charge and the geometry.`,
  ];
}

/** The ground state with all that follows from the parts that are stored. */
export function completeGroundState(parts: Omit<GroundState, 'dipole' | 'warnings'>): GroundState {
  const { model, density, amplitudes } = parts;
  const warnings = amplitudeWarnings(model, amplitudes);
  return { ...parts, dipole: dipoleOf(model, density), warnings };
}

/** @param tolerance of the residuals' norms. The energy and the dipole are about as good. */
export function solveGroundState(model: ClusterModel, tolerance: number): GroundState {
  const { engine, integrals, reference, spaces } = model;
  const { gaps } = model.excitations(0);
  const name = model.level.toUpperCase();
  const unknown = input([spaces.excitations], 0);

  const { energy, residual } = project(model, integrals, unknown);
  const ofAmplitudes = engine.plan([unknown], [residual, energy]);
  const correlation = new Float64Array(1);
  const amplitudes = iterate(`${name} amplitudes`, gaps, tolerance, (x, out) =>
    ofAmplitudes([x], [out, correlation]),
  );

  const t = model.constantVector(amplitudes);
  const slope = gradient(lagrangian(project(model, integrals, t), unknown), t);
  const ofMultipliers = engine.plan([unknown], [slope]);
  const multipliers = iterate(`${name} multipliers`, gaps, tolerance, (x, out) =>
    ofMultipliers([x], [out]),
  );

  const lambda = input([spaces.excitations], 0);
  const elements = new Float64Array(model.allowed[0].length);
  const ofDensity = engine.plan([unknown, lambda], [densityTensor(model, unknown, lambda)]);
  ofDensity([amplitudes, multipliers], [elements]);
  return completeGroundState({
    model,
    energy: reference.energy + correlation[0],
    mp2Energy: reference.energy + mp2Correlation(model),
    amplitudes,
    multipliers,
    density: matrixFrom(model, 0, elements),
  });
}
