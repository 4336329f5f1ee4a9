import { complex } from '../../core/complex.js';
import { type BlockKernels, packed, view } from '../block-types.js';
import { Workspace } from '../workspace.js';

/** Beyond a work group's width, and no multiple of a tile. */
const ORDER = 67;
/** Single precision misses this by far. */
const TOLERANCE = 1e-11;

/**
 * Whether both kernels give a known answer. The matrix F = exp(2πi jk/n) of the discrete Fourier
 * transform has the square n where j + k is a multiple of n, and 0 elsewhere.
 */
export function givesKnownAnswer(kernels: BlockKernels): boolean {
  const shape = [1, ORDER, ORDER] as const;
  const space = new Workspace(kernels);
  try {
    const counts = space.filled('counts', { re: new Float64Array(ORDER).map((_, k) => k) });
    const [fourier, square] = ['F', 'F²'].map((name) =>
      packed(space.block(name, ORDER ** 2), shape),
    );
    kernels.apply({
      ...{ kind: 'turn', shape, factor: complex(0, (2 * Math.PI) / ORDER), out: fourier },
      x: view(counts, { row: 1 }),
      y: space.ones,
      z: view(counts, { column: 1 }),
    });
    kernels.multiply({ shape, depth: ORDER, a: fourier, b: fourier, out: square });
    const found = kernels.read(square.block, 0, ORDER ** 2);
    return found.re.every((re, at) => {
      const expected = (Math.floor(at / ORDER) + at) % ORDER === 0 ? ORDER : 0;
      return Math.hypot(re - expected, found.im[at]) < TOLERANCE;
    });
  } finally {
    space.releaseAll();
  }
}
