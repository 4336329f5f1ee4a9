/**
 * The coupled-cluster linear response function, with unrelaxed orbitals: Christiansen, Jørgensen
 * and Hättig, Int. J. Quantum Chem. 68, 1 (1998).
 */
import type { GroundState } from '../../../electronic/cc/ground-state.js';
import { Linearized } from '../../../electronic/cc/linearized.js';
import { dotProduct, scaleInPlace } from '../../../linalg/real-vector.js';
import { nearestDetuning } from '../dispersion.js';
import { awayFromZero, type LinearProblem, ReducedSpace } from '../../../linalg/reduced-space.js';
import type { Polarizability } from './settings.js';

function jacobianProblem(linearized: Linearized, irrep: number, gaps: Float64Array): LinearProblem {
  return {
    apply(x) {
      const image = new Float64Array(x.length);
      linearized.right(irrep, x, image);
      return image;
    },
    metric: (x) => x,
    corrections: (residual, frequency) => [
      residual.map((value, k) => value / awayFromZero(gaps[k] - frequency)),
    ],
  };
}

/** With (A − ω) t(ω) = −ξ, α(a, b) is minus the part of 2 η(a) t(b, ω) + F t(a, −ω) t(b, ω) that is even in ω and symmetric. */
export function clusterResponse(
  ground: GroundState,
  tolerance: number,
): (frequency: number) => Polarizability {
  const { model } = ground;
  const { group, position } = model.reference.hamiltonian;
  const linearized = new Linearized(ground);
  const spaces = new Map<number, ReducedSpace>();
  const directions = group.dipoleIrreps.map((irrep, axis) => {
    const problem = jacobianProblem(linearized, irrep, model.excitations(irrep).gaps);
    const space = spaces.get(irrep) ?? new ReducedSpace(problem, tolerance);
    spaces.set(irrep, space);
    const operator = { irrep, matrix: position[axis] };
    return {
      irrep,
      space,
      eta: linearized.eta(operator),
      drive: scaleInPlace(linearized.xi(operator), -1),
    };
  });
  return (frequency) => {
    const solutions = directions.map(({ irrep, space, eta, drive }) => {
      const { vector: up, detuning } = space.solve(drive, frequency);
      const down = space.solve(drive, -frequency).vector;
      const curved = new Float64Array(up.length);
      linearized.hessian(irrep, up, curved);
      return { eta, up, down, curved, detuning };
    });
    const half = (a: number, b: number): number => {
      const [{ eta, curved }, { up, down }] = [solutions[a], solutions[b]];
      return dotProduct(eta, up) + dotProduct(eta, down) + dotProduct(curved, down);
    };
    return {
      component: ([a, b]) => -(half(a, b) + half(b, a)) / 2,
      detuning: nearestDetuning(solutions),
    };
  };
}
