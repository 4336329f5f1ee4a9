/** The family of kernels for wave packets on a radial grid. */
import { defineFamily } from './family.js';
import { nativeWaveKernels } from './native/waves/index.js';
import { portableWaveKernels } from './portable/waves.js';

export const waveKernels = defineFamily('waves', portableWaveKernels, nativeWaveKernels);
