import { floquetKernels } from './kernels/index.js';
import type { FloquetKernels, Shape } from './kernels/types.js';
import type { Backend } from '../../kernels/backend.js';
import { type Complex, complex, reciprocal, squareRoot } from '../../core/complex.js';

const [ZERO, ONE] = [complex(0), complex(1)];

/** The vectors of one basis. Their product has no complex conjugate: H is complex symmetric. */
export class Space implements Shape {
  readonly kernels: FloquetKernels;
  /** By channel, from the last `dot(x, y)`: Re xy, Im xy and |x|². */
  readonly sums: Float64Array;
  private readonly factors = new Float64Array(4);

  constructor(
    readonly backend: Backend,
    readonly rows: number,
    readonly stride: number,
  ) {
    this.kernels = floquetKernels(backend);
    this.sums = new Float64Array(3 * stride);
  }

  zeros(): Float64Array {
    return this.backend.allocate(2 * this.rows * this.stride);
  }

  copy(x: Float64Array): Float64Array {
    const copy = this.zeros();
    copy.set(x);
    return copy;
  }

  /** 1 at every row of every channel. */
  ones(): Float64Array {
    const x = this.zeros();
    for (let j = 0; j < x.length; j += 2 * this.stride) x.fill(1, j, j + this.stride);
    return x;
  }

  at(x: Float64Array, row: number, channel: number): Complex {
    const index = 2 * row * this.stride + channel;
    return complex(x[index], x[index + this.stride]);
  }

  put(x: Float64Array, row: number, channel: number, { re, im }: Complex): void {
    x[2 * row * this.stride + channel] = re;
    x[(2 * row + 1) * this.stride + channel] = im;
  }

  dot(x: Float64Array, y: Float64Array): Complex {
    const { sums, stride } = this;
    this.kernels.products(this, x, y, sums);
    let [re, im] = [0, 0];
    for (let c = 0; c < stride; c++) {
      re += sums[c];
      im += sums[stride + c];
    }
    return complex(re, im);
  }

  /** y ← a x + b y */
  add(y: Float64Array, a: Complex, x: Float64Array, b = ONE): Float64Array {
    const { factors } = this;
    factors[0] = a.re;
    factors[1] = a.im;
    factors[2] = b.re;
    factors[3] = b.im;
    this.kernels.combine(this, y, x, factors);
    return y;
  }

  scale(x: Float64Array, factor: Complex): Float64Array {
    return this.add(x, ZERO, x, factor);
  }

  normalize(x: Float64Array): Float64Array {
    return this.scale(x, reciprocal(squareRoot(this.dot(x, x))));
  }
}
