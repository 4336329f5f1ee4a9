/** The family of kernels for a stationary equation in many channels on one radial grid. */
import { defineFamily } from '../../../kernels/family.js';
import { nativeFloquetKernels } from './native.js';
import { portableFloquetKernels } from './portable.js';

export const floquetKernels = defineFamily('floquet', portableFloquetKernels, nativeFloquetKernels);
