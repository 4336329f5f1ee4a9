import { type NumericRecord, unnest } from '../../core/record.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import type { StateLabel } from '../../electronic/cc/states/basis.js';
import { EomSpace, type EomState } from '../../electronic/cc/states/eom-space.js';
import { stateNames } from '../../electronic/cc/states/report.js';
import {
  type ExcitedStates,
  restoreStates,
  restoreVectors,
} from '../../electronic/cc/states/solve.js';
import { type ClusterTarget, restoreGroundState } from '../../electronic/cc/target.js';
import type { Backend } from '../../kernels/backend.js';
import { type Matrix, matrixOf } from '../../linalg/matrix.js';

/** The ground state and the excited ones of a record, which all simulations of that record share. */
export class EomBasis {
  readonly ground: GroundState;
  readonly excited: ExcitedStates;
  /** The totally symmetric states, which alone the light reaches. The ground state is first. */
  readonly driven: readonly (StateLabel & { readonly name: string })[];
  /** The axes along which the dipole need not vanish. */
  readonly axes: readonly number[];
  /** Between the driven states, along each of `axes`. */
  readonly dipoles: readonly Matrix[];
  private inOrbitals?: { space: EomSpace; vectors: EomState[] };

  /** @param record as `solveStates` gives it. */
  constructor(
    cluster: ClusterTarget,
    readonly record: NumericRecord,
    kernels: Backend,
  ) {
    this.ground = restoreGroundState(cluster, unnest(record, 'ground'), kernels);
    this.excited = restoreStates(unnest(record, 'summary'));
    const { labels, dipole } = this.excited.basis;
    const names = stateNames(labels);
    const indices = [...labels.keys()].filter((n) => labels[n].irrep === 0);
    this.driven = indices.map((n) => ({ ...labels[n], name: names[n] }));
    this.axes = [0, 1, 2].filter((axis) => cluster.target.group.dipoleIrreps[axis] === 0);
    this.dipoles = this.axes.map((axis) =>
      matrixOf(
        indices.length,
        indices.length,
        (i, j) => dipole[axis].data[indices[i] * labels.length + indices[j]],
      ),
    );
  }

  /** The equations, and the amplitudes of the driven states. A run in a basis of states needs neither. */
  get amplitudes(): { space: EomSpace; vectors: EomState[] } {
    if (this.inOrbitals) return this.inOrbitals;
    const space = new EomSpace(this.ground);
    const vectors = restoreVectors(space, unnest(this.record, 'vectors'));
    return (this.inOrbitals = { space, vectors });
  }
}
