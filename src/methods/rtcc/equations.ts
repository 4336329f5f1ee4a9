/**
 * Time-dependent coupled cluster in the length gauge. The ket is |CC⟩ = exp(φ + T)|HF⟩, the bra
 * ⟨Λ| = ⟨HF|(1 + Λ) exp(−φ − T), and H̄ = exp(−T) (H0 + E(t)·Σr) exp(T):
 *
 *      i dt(μ)/dt = Ω(μ)             = ⟨μ|H̄|HF⟩
 *     −i dλ(μ)/dt = ∂(E + λ·Ω)/∂t(μ) = ⟨HF|(1 + Λ) [H̄, τ(μ)]|HF⟩
 *      i dφ/dt    = E − E0           = ⟨HF|H̄|HF⟩ − E0
 *
 * as in Skeidsvoll, Balbi and Koch, Phys. Rev. A 102, 023115 (2020). The energy E and the residual Ω
 * are those of electronic/cc/equations.ts, and the second line is their derivative in reverse mode.
 */
import { magnitude, type Vector3, ZERO } from '../../core/vector.js';
import { halfProduct, lagrangian, project } from '../../electronic/cc/equations.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import { type Integrals, NO_INTEGRALS } from '../../electronic/cc/integrals.js';
import type { ClusterModel } from '../../electronic/cc/model.js';
import {
  densityTensor,
  dipoleOf,
  elementsOf,
  matrixFrom,
  operatorInput,
} from '../../electronic/cc/one-electron.js';
import { equationsOver } from '../../electronic/cc/spaces.js';
import type { Backend } from '../../kernels/backend.js';
import type { Matrix } from '../../linalg/matrix.js';
import { gradient } from '../../linalg/tensor/derivatives.js';
import { input, type Tensor } from '../../linalg/tensor/tensor.js';
import type { DrivenEquations } from '../../propagation/integrators.js';
import type { DrivenDerivative } from '../../propagation/ode.js';

/** What is sampled, all from one plan. All but `imaginaryEnergy` are real parts. */
export interface ClusterObservables {
  /** Σ Z R − Σ r, with all electrons. */
  readonly dipole: Vector3;
  /** ⟨H0 + E·Σ r⟩, with the nuclei's repulsion but not their energy in the field. */
  readonly energy: number;
  /** The imaginary part of the energy, which only the truncation of the cluster makes. */
  readonly imaginaryEnergy: number;
  /** ⟨Λ(t)|CC(0)⟩ ⟨Λ(0)|CC(t)⟩ */
  readonly groundPopulation: number;
  /** ⟨Λ(t)|HF⟩ ⟨HF|CC(t)⟩ */
  readonly referenceWeight: number;
}

/** The part of a field that may break the symmetry, from rounding. */
const STRAY = 1e-6;

/** The function that writes the elements of E·r. */
function couplingOf(model: ClusterModel): (field: Vector3, out: Float64Array) => void {
  const { position, group } = model.reference.hamiltonian;
  const axes = position.map((matrix, axis) =>
    group.dipoleIrreps[axis] === 0 ? elementsOf(model, { irrep: 0, matrix }) : undefined,
  );
  return (field, out) => {
    out.fill(0);
    axes.forEach((elements, axis) => {
      if (!elements && Math.abs(field[axis]) > STRAY * magnitude(field)) {
        throw new RangeError('The field breaks the symmetry by which the orbitals are sorted');
      }
      if (!elements || field[axis] === 0) return;
      for (let i = 0; i < elements.length; i++) out[i] += field[axis] * elements[i];
    });
  };
}

/** The results are those of a `BarePlan`, to be read at once. */
type StatePlan = (field: Vector3, state: Float64Array) => readonly Float64Array[];

/** @param outputsOf the tensors, from the amplitudes, the multipliers and the elements of E·r. */
function statePlan(
  model: ClusterModel,
  outputsOf: (t: Tensor, lambda: Tensor, v: Tensor) => Tensor[],
): StatePlan {
  const [t, lambda] = [0, 1].map(() => input([model.spaces.excitations], 0, true));
  const v = operatorInput(model, 0);
  const { inputs, outputs, run } = model.engine.barePlan([t, lambda, v], outputsOf(t, lambda, v));
  const { length: count } = model.excitations(0);
  const size = 2 * count + 1;
  const couple = couplingOf(model);
  return (field, state) => {
    if (state.length !== 2 * size) throw new RangeError(`A state has ${2 * size} numbers`);
    for (const i of [0, 1]) {
      inputs[i].set(state.subarray(i * count, (i + 1) * count));
      inputs[i].set(state.subarray(size + i * count, size + (i + 1) * count), count);
    }
    couple(field, inputs[2]);
    run();
    return outputs;
  };
}

/** The three equations of motion. With `NO_INTEGRALS` they are those of the coupling E·Σr alone. */
function derivativeOf(
  model: ClusterModel,
  integrals: Integrals,
  restEnergy: number,
): DrivenDerivative {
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

/** A state is [t, λ, φ]: all real parts, and then all imaginary parts. */
export class ClusterDynamics implements DrivenEquations {
  readonly backend: Backend;
  readonly frequencies: Float64Array;
  readonly derivative: DrivenDerivative;
  private readonly ofObservables: StatePlan;
  private ofDensity?: StatePlan;
  private ofKick?: DrivenDerivative;

  constructor(private readonly ground: GroundState) {
    const { model, energy } = ground;
    const { gaps } = model.excitations(0);
    this.backend = model.engine.kernels;
    this.frequencies = Float64Array.from([...gaps, ...gaps.map((gap) => -gap), 0]);
    this.derivative = derivativeOf(model, model.integrals, energy - model.reference.energy);
    this.ofObservables = statePlan(model, (t, lambda, v) => tensorsOf(ground, t, lambda, v));
  }

  readonly kickDerivative: DrivenDerivative = (...call) =>
    (this.ofKick ??= derivativeOf(this.ground.model, NO_INTEGRALS, 0))(...call);

  initial(): Float64Array {
    const state = new Float64Array(2 * this.frequencies.length);
    state.set(this.ground.amplitudes);
    state.set(this.ground.multipliers, this.ground.amplitudes.length);
    return state;
  }

  /** Costs about two thirds of a derivative, and `density` a tenth. */
  observe(field: Vector3, state: Float64Array): ClusterObservables {
    const { model } = this.ground;
    const [energy, there, back, reference, density] = this.ofObservables(field, state);
    return {
      dipole: dipoleOf(model, matrixFrom(model, 0, density)),
      energy: model.reference.energy + energy[0],
      imaginaryEnergy: energy[1],
      groundPopulation: (1 + there[0]) * (1 + back[0]) - there[1] * back[1],
      referenceWeight: 1 + reference[0],
    };
  }

  /** The real part of ⟨Λ|E_pq|CC⟩. */
  density(state: Float64Array): Matrix {
    const { model } = this.ground;
    this.ofDensity ??= statePlan(model, (t, lambda) => [densityTensor(model, t, lambda)]);
    return matrixFrom(model, 0, this.ofDensity(ZERO, state)[0]);
  }
}
