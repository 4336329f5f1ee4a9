import { type ClusterDynamics, clusterDynamics, type ClusterObservables } from './equations.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import { dot, magnitude, type Vector3 } from '../../core/vector.js';
import { dipoleToUser, vectorFromUser } from '../../electronic/gaussian/symmetry/placement.js';
import { createIntegrator } from '../../propagation/integrators.js';
import type { Integrator, Ode } from '../../propagation/ode.js';
import { Laser } from '../../pulse/laser.js';
import type { RtccProblem } from './settings.js';

/** Of a kick's own integration, over its area. */
const KICK_TOLERANCE = 1e-11;

/** The equations of one ground state under the light. Vectors come and go in the user's frame. */
export class Motion {
  readonly dynamics: ClusterDynamics;
  readonly integrator: Integrator;

  constructor(
    private readonly problem: RtccProblem,
    readonly ground: GroundState,
  ) {
    const { laser, stepping } = problem;
    const dynamics = (this.dynamics = clusterDynamics(ground));
    const ode: Ode = {
      size: dynamics.size,
      frequencies: dynamics.frequencies,
      backend: ground.model.engine.kernels,
      derivative: (time, y, out) => dynamics.derivative(this.inward(laser.field(time)), y, out),
    };
    this.integrator = createIntegrator(ode, stepping, laser);
  }

  /** The state after a δ function of this area: the field's own term acts for a unit of time. */
  kicked(state: Float64Array, area: Vector3): Float64Array {
    if (magnitude(area) === 0) return state;
    const { size, kickDerivative } = this.dynamics;
    const field = this.inward(area);
    const ode: Ode = {
      size,
      frequencies: new Float64Array(size),
      derivative: (_, y, out) => kickDerivative(field, y, out),
    };
    const tolerance = Math.max(1e-16, KICK_TOLERANCE * magnitude(area));
    const settings = { integrator: 'dormand-prince', step: 0.5, tolerance } as const;
    const integrator = createIntegrator(ode, settings, new Laser([]));
    integrator.restart(0, state);
    integrator.advance(0, 1);
    return integrator.state();
  }

  /** The energy is ⟨H0⟩ − d·E, with the whole dipole. */
  observe(field: Vector3): ClusterObservables {
    const { placement, molecule } = this.problem.cluster.target;
    const found = this.dynamics.observe(this.inward(field), this.integrator.state());
    const dipole = dipoleToUser(placement, found.dipole, molecule.charge);
    // The equations couple the electrons alone, about the centre of the nuclei's charge.
    return {
      ...found,
      dipole,
      energy: found.energy - molecule.charge * dot(placement.origin, field),
    };
  }

  private inward(vector: Vector3): Vector3 {
    return vectorFromUser(this.problem.cluster.target.placement, vector);
  }
}
