/**
 * Time-dependent coupled cluster in the length gauge: i dt/dt = Ω, −i dλ/dt = ∂(E + λ·Ω)/∂t and
 * i dφ/dt = E − E0, for |CC⟩ = exp(φ + T)|HF⟩ and ⟨Λ| = ⟨HF|(1 + Λ) exp(−φ − T).
 */
import { type Vector3, ZERO } from '../../core/vector.js';
import type { Matrix } from '../../linalg/matrix.js';
import { gradient } from '../../linalg/tensor/derivatives.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import type { ClusterModel } from '../../electronic/cc/model.js';
import { type ClusterObservables, observablesOf } from './expectations.js';
import { densityTensor, matrixFrom } from '../../electronic/cc/one-electron.js';
import {
  lagrangian,
  NO_INTEGRALS,
  project,
  type Integrals,
} from '../../electronic/cc/projections.js';
import { statePlan } from './state-plan.js';

export type { ClusterObservables };

type Derivative = (field: Vector3, state: Float64Array, out: Float64Array) => void;

/** A state is [t, λ, φ], `size` complex numbers: all real parts, and then all imaginary parts. */
export interface ClusterDynamics {
  readonly size: number;
  /** dy/dt = −i × frequencies × y + the rest. */
  readonly frequencies: Float64Array;
  initial(): Float64Array;
  readonly derivative: Derivative;
  /** That of the coupling E·Σ r alone. Over a unit of time it gives a kick of the area E. */
  readonly kickDerivative: Derivative;
  /** Costs about two thirds of a derivative, and `density` a tenth. */
  observe(field: Vector3, state: Float64Array): ClusterObservables;
  /** The real part of ⟨Λ|E_pq|CC⟩. */
  density(state: Float64Array): Matrix;
}

function derivativeOf(model: ClusterModel, integrals: Integrals, restEnergy: number): Derivative {
  const plan = statePlan(model, (t, lambda, v) => {
    const projections = project(model, integrals, t, v);
    return [projections.residual, gradient(lagrangian(projections, lambda), t), projections.energy];
  });
  const { length: count } = model.excitations(0);
  const size = 2 * count + 1;
  return (field, state, out) => {
    const [ofAmplitudes, ofMultipliers, energy] = plan(field, state);
    for (let m = 0; m < count; m++) {
      out[m] = ofAmplitudes[count + m];
      out[size + m] = -ofAmplitudes[m];
      out[count + m] = -ofMultipliers[count + m];
      out[size + count + m] = ofMultipliers[m];
    }
    out[size - 1] = energy[1];
    out[2 * size - 1] = restEnergy - energy[0];
  };
}

export function clusterDynamics(ground: GroundState): ClusterDynamics {
  const { model, amplitudes, multipliers } = ground;
  const { length: count, gaps } = model.excitations(0);
  const size = 2 * count + 1;
  const frequencies = new Float64Array(size);
  frequencies.set(gaps);
  gaps.forEach((gap, m) => (frequencies[count + m] = -gap));

  let kick: Derivative | undefined;
  let density: ReturnType<typeof statePlan> | undefined;
  return {
    size,
    frequencies,
    initial() {
      const state = new Float64Array(2 * size);
      state.set(amplitudes);
      state.set(multipliers, count);
      return state;
    },
    derivative: derivativeOf(model, model.integrals, ground.energy - model.reference.energy),
    kickDerivative: (...call) => (kick ??= derivativeOf(model, NO_INTEGRALS, 0))(...call),
    observe: observablesOf(ground),
    density(state) {
      density ??= statePlan(model, (t, lambda) => [densityTensor(model, t, lambda)]);
      return matrixFrom(model, 0, density(ZERO, state)[0]);
    },
  };
}
