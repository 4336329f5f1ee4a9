import type { BlockKernels } from './block-types.js';
import { denseKernels } from './dense.js';
import type { Backend } from './backend.js';
import { hostBlockKernels } from './portable/blocks.js';

/** Those of the run's OpenCL device if it has one, or else the host's. */
export function blockKernels(backend: Backend): BlockKernels {
  return backend.opencl ?? hostBlockKernels(denseKernels(backend));
}
