import { defineFamily } from '../../../kernels/family.js';
import { nativePacketKernels } from './native.js';
import { portablePacketKernels } from './portable.js';

export const packetKernels = defineFamily('tdcis', portablePacketKernels, nativePacketKernels);
