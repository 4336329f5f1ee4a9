/** Blocks in the host's memory. Their products, which take the time, are real ones of `dense`. */
import { complex } from '../../core/complex.js';
import {
  assertInside,
  type Block,
  type BlockKernels,
  type Entrywise,
  hasWork,
  type Product,
  view,
  type View,
} from '../block-types.js';
import type { DenseKernels, Strided } from '../dense-steps.js';

interface HostBlock extends Block {
  readonly re: Float64Array;
  /** Empty in a real block. */
  readonly im: Float64Array;
}

function allocate(length: number, isReal = false): HostBlock {
  const im = new Float64Array(isReal ? 0 : length);
  return { length, isReal, re: new Float64Array(length), im };
}

const ONE = view({ ...allocate(1, true), re: Float64Array.of(1) } as HostBlock);
const ZERO = view(allocate(1, true));

function planeOf(part: View, plane: 're' | 'im', t: number): Strided {
  const { block, offset, item, row, column } = part;
  const data = (block as HostBlock)[plane];
  return { data, offset: offset + t * item, rowStride: row, columnStride: column };
}

/** The planes of a and of b, the plane of the result, and the sign. */
const TERMS = [
  ['re', 're', 're', 1],
  ['im', 're', 'im', 1],
  ['re', 'im', 'im', 1],
  ['im', 'im', 're', -1],
] as const;

function multiply(dense: DenseKernels, { shape, depth, a, b, out, adds }: Product): void {
  const has = ({ block }: View, plane: string): boolean => plane === 're' || !block.isReal;
  for (let t = 0; t < shape[0]; t++) {
    const kept = { re: adds ? 1 : 0, im: adds ? 1 : 0 };
    const add = (left: Strided, right: Strided, plane: 're' | 'im', sign: number): void => {
      if (!has(out, plane)) return;
      dense.gemm(shape[1], shape[2], depth, sign, left, right, kept[plane], planeOf(out, plane, t));
      kept[plane] = 1;
    };
    for (const [ofA, ofB, plane, sign] of TERMS)
      if (has(a, ofA) && has(b, ofB)) add(planeOf(a, ofA, t), planeOf(b, ofB, t), plane, sign);
    if (kept.im === 0) add(planeOf(ZERO, 're', 0), planeOf(ZERO, 're', 0), 'im', 1);
  }
}

/** Row i of item t. */
function applyToRow(work: Entrywise, t: number, i: number): void {
  const { kind, shape, factor = complex(1), x = ONE, y, z = ZERO, out } = work;
  const [xs, ys, zs, outs] = [x.block, y.block, z.block, out.block] as HostBlock[];
  const { re: factorRe, im: factorIm } = factor;
  let atX = x.offset + t * x.item + i * x.row;
  let atY = y.offset + (kind === 'pick' ? xs.re[atX] : t) * y.item + i * y.row;
  let atZ = z.offset + t * z.item + i * z.row;
  let atOut = out.offset + (kind === 'place' ? xs.re[atX] : t) * out.item + i * out.row;
  for (let j = 0; j < shape[2]; j++) {
    const xIm = xs.isReal ? 0 : xs.im[atX];
    const yIm = ys.isReal ? 0 : ys.im[atY];
    const zIm = zs.isReal ? 0 : zs.im[atZ];
    const yRe = ys.re[atY];
    const zRe = zs.re[atZ];
    const wRe = factorRe * xs.re[atX] + factorIm * xIm;
    const wIm = factorIm * xs.re[atX] - factorRe * xIm;
    let re = yRe;
    let im = yIm;
    if (kind === 'sum') {
      re = wRe * yRe - wIm * yIm + zRe;
      im = wRe * yIm + wIm * yRe + zIm;
    } else if (kind === 'turn') {
      const size = Math.exp(wRe * zRe - wIm * zIm);
      const cos = size * Math.cos(wRe * zIm + wIm * zRe);
      const sin = size * Math.sin(wRe * zIm + wIm * zRe);
      re = cos * yRe - sin * yIm;
      im = cos * yIm + sin * yRe;
    } else if (kind === 'size') {
      re = Math.sqrt(yRe * yRe + yIm * yIm);
      im = 0;
    }
    outs.re[atOut] = re;
    if (!outs.isReal) outs.im[atOut] = im;
    atX += x.column;
    atY += y.column;
    atZ += z.column;
    atOut += out.column;
  }
}

export function hostBlockKernels(dense: DenseKernels): BlockKernels {
  return {
    name: 'host',
    allocate,
    release() {},
    rest() {},
    write(block, offset, { re, im }) {
      (block as HostBlock).re.set(re, offset);
      if (im) (block as HostBlock).im.set(im, offset);
    },
    read(block, offset, count) {
      assertInside(view(block, { offset, column: 1 }), [1, 1, count]);
      const { re, im } = block as HostBlock;
      return {
        re: re.slice(offset, offset + count),
        im: block.isReal ? new Float64Array(count) : im.slice(offset, offset + count),
      };
    },
    multiply(product) {
      if (hasWork(product)) multiply(dense, product);
    },
    apply(work) {
      if (!hasWork(work)) return;
      for (let t = 0; t < work.shape[0]; t++)
        for (let i = 0; i < work.shape[1]; i++) applyToRow(work, t, i);
    },
  };
}
