/** Computes tensors from a field and a state of time-dependent coupled cluster. */
import { magnitude, type Vector3 } from '../../core/vector.js';
import { input, type Tensor } from '../../linalg/tensor/tensor.js';
import type { ClusterModel } from '../../electronic/cc/model.js';
import { elementsOf, operatorInput } from '../../electronic/cc/one-electron.js';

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

/**
 * @param outputsOf the tensors, from the amplitudes, the multipliers and the elements of E·r.
 * @returns a function whose results are those of a `BarePlan`, to be read at once.
 */
export function statePlan(
  model: ClusterModel,
  outputsOf: (t: Tensor, lambda: Tensor, v: Tensor) => Tensor[],
): (field: Vector3, state: Float64Array) => readonly Float64Array[] {
  const [t, lambda] = [0, 1].map(() => input([model.spaces.excitations], 0, true));
  const v = operatorInput(model, 0);
  const { inputs, outputs, run } = model.engine.barePlan([t, lambda, v], outputsOf(t, lambda, v));
  const { length: count } = model.excitations(0);
  const [size, couple] = [2 * count + 1, couplingOf(model)];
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
