/** Makes plans: functions that compute some tensors of a graph from its inputs. */
import type { Backend } from '../../kernels/backend.js';
import type { DenseKernels } from '../../kernels/dense-steps.js';
import { denseKernels } from '../../kernels/dense.js';
import { flatLayout, IndexMaps } from './blocks.js';
import { type EngineState, Planner } from './planner.js';
import { shareOut, type Store, storeLength } from './stores.js';
import { isZero, type Tensor } from './tensor.js';

/**
 * Arrays hold the elements that symmetry allows, in plain order, and then their imaginary parts if
 * the tensor is complex. An output that is zero, or real where its array is complex, gets zeros.
 */
export type TensorPlan = (
  inputs: readonly Float64Array[],
  outputs: readonly Float64Array[],
) => void;

/** A plan with its own arrays. Any other plan of the engine overwrites them, and so may `run` the inputs. */
export interface BarePlan {
  readonly inputs: readonly Float64Array[];
  /** One that is zero is empty, and one that is real has no imaginary parts. */
  readonly outputs: readonly Float64Array[];
  readonly run: () => void;
}

/**
 * How many doubles of scratch space rest before they are used again. One thread is fastest when it
 * reuses them at once, from its cache, but several would then wait for each other. With much more
 * rest than this, the scratch space leaves the caches.
 */
const REST_FOR_THREADS = 2.5e5;

/** The plans of one engine share their constants, their tables and their scratch space. */
export class TensorEngine {
  private readonly dense: DenseKernels;
  private readonly shared: EngineState;
  private scratch: Float64Array = new Float64Array(0);

  constructor(readonly kernels: Backend) {
    this.dense = denseKernels(kernels);
    this.shared = {
      maps: new IndexMaps(),
      constants: new WeakMap(),
      allocate: (length) => kernels.allocate(length),
      runNow: (operation) => this.dense.compile([operation.steps()])(),
    };
  }

  plan(inputs: readonly Tensor[], outputs: readonly Tensor[]): TensorPlan {
    const { inputs: given, outputs: results, run } = this.barePlan(inputs, outputs);
    return (values, images) => {
      for (let i = 0; i < given.length; i++) {
        if (values[i].length !== given[i].length) {
          throw new RangeError(
            `Input ${i} has ${values[i].length} numbers, not ${given[i].length}`,
          );
        }
        given[i].set(values[i]);
      }
      run();
      for (let i = 0; i < results.length; i++) {
        images[i].fill(0, results[i].length).set(results[i]);
      }
    };
  }

  /** All that does not depend on the inputs is computed now. The rest is one call of the kernels. */
  barePlan(inputs: readonly Tensor[], outputs: readonly Tensor[]): BarePlan {
    const planner = new Planner(this.shared, outputs);
    const given = inputs.map((tensor) => planner.reserve(tensor, flatLayout(tensor.spaces)));
    const results = outputs.map((tensor) =>
      isZero(tensor) ? undefined : planner.arranged(tensor, flatLayout(tensor.spaces)),
    );
    const { scratch, operations } = planner;
    const kept = results.filter((store) => store !== undefined);
    const rest = this.dense.threads() > 1 ? REST_FOR_THREADS : 0;
    const length = shareOut(scratch, operations, given, kept, rest);
    if (length > this.scratch.length) this.scratch = this.shared.allocate(length);
    for (const store of scratch) store.data = this.scratch;
    const run = this.dense.compile(operations.map((operation) => operation.steps()));
    return { inputs: given.map(contentsOf), outputs: results.map(contentsOf), run };
  }
}

function contentsOf(store?: Store): Float64Array {
  return (
    store?.data.subarray(store.offset, store.offset + storeLength(store)) ?? new Float64Array(0)
  );
}
