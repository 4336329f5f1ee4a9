/** What is sampled in time-dependent coupled cluster, all from one plan. */
import type { Vector3 } from '../../core/vector.js';
import type { Tensor } from '../../linalg/tensor/tensor.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import { densityTensor, dipoleOf, matrixFrom } from '../../electronic/cc/one-electron.js';
import { halfProduct } from '../../electronic/cc/half-product.js';
import { project } from '../../electronic/cc/projections.js';
import { equationsOver } from '../../electronic/cc/spaces.js';
import { statePlan } from './state-plan.js';

/** Real parts, but for one. */
export interface ClusterObservables {
  /** Of the nuclei and all electrons. */
  readonly dipole: Vector3;
  /** ⟨H0 + E·Σ r⟩, with the nuclei's repulsion but not their energy in the field. */
  readonly energy: number;
  /** The imaginary part of that, which only the truncation of the cluster makes. */
  readonly imaginaryEnergy: number;
  /** ⟨Λ(t)|CC(0)⟩ ⟨Λ(0)|CC(t)⟩ */
  readonly groundPopulation: number;
  /** ⟨Λ(t)|HF⟩ ⟨HF|CC(t)⟩ */
  readonly referenceWeight: number;
}

/** ⟨HF|(1 + Λ) exp(Δ)|HF⟩ = 1 + λ·(Δ + Δ1²/2). These lines leave out the 1. */
const OVERLAPS = [
  'there[] = λ[m] Δ[m] + λ[m] ΔΔ[m]',
  'back[] = λ0[m] ΔΔ[m] - λ0[m] Δ[m]',
  'reference[] = λ[m] tt[m] - λ[m] t[m]',
];

function tensorsOf(ground: GroundState, t: Tensor, lambda: Tensor, v: Tensor): Tensor[] {
  const { model, amplitudes, multipliers } = ground;
  const { energy, residual } = project(model, model.integrals, t, v);
  const equations = equationsOver(model.spaces)
    .set('t', t)
    .set('λ', lambda)
    .set('t0', model.constantVector(amplitudes))
    .set('λ0', model.constantVector(multipliers))
    .set('E', energy)
    .set('Ω', residual)
    .define('H[] = E[] + λ[m] Ω[m]', 'Δ[m] = t0[m] - t[m]');
  const change = equations.get('Δ[m]');
  equations
    .set('ΔΔ', halfProduct(model.spaces, change, change))
    .set('tt', halfProduct(model.spaces, t, t))
    .define(...OVERLAPS);
  const scalars = ['H[]', 'there[]', 'back[]', 'reference[]'].map((name) => equations.get(name));
  return [...scalars, densityTensor(model, t, lambda)];
}

export function observablesOf(
  ground: GroundState,
): (field: Vector3, state: Float64Array) => ClusterObservables {
  const { model } = ground;
  const plan = statePlan(model, (t, lambda, v) => tensorsOf(ground, t, lambda, v));
  return (field, state) => {
    const [energy, there, back, reference, density] = plan(field, state);
    return {
      dipole: dipoleOf(model, matrixFrom(model, 0, density)),
      energy: model.reference.energy + energy[0],
      imaginaryEnergy: energy[1],
      groundPopulation: (1 + there[0]) * (1 + back[0]) - there[1] * back[1],
      referenceWeight: 1 + reference[0],
    };
  };
}
