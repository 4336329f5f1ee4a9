/** Single complex numbers, for work outside the hot loops. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** Many complex numbers, as a plane of real parts and one of imaginary parts. */
export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

export function polar(size: number, angle: number): Complex {
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

export function plus(a: Complex, b: Complex): Complex {
  return complex(a.re + b.re, a.im + b.im);
}

export function complexSum(terms: readonly Complex[]): Complex {
  return terms.reduce(plus, complex(0));
}

export function minus(a: Complex, b: Complex): Complex {
  return complex(a.re - b.re, a.im - b.im);
}

export function shifted(a: Complex, real: number): Complex {
  return complex(a.re + real, a.im);
}

export function scale(a: Complex, real: number): Complex {
  return complex(a.re * real, a.im * real);
}

export function times(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

export function reciprocal({ re, im }: Complex): Complex {
  const square = re * re + im * im;
  return complex(re / square, -im / square);
}

export function over(a: Complex, b: Complex): Complex {
  return times(a, reciprocal(b));
}

export function modulus({ re, im }: Complex): number {
  return Math.sqrt(re * re + im * im);
}

export function argument({ re, im }: Complex): number {
  return Math.atan2(im, re);
}

/** The root with Re ≥ 0. Each part keeps its relative precision, however small it is. */
export function squareRoot(a: Complex): Complex {
  const larger = Math.sqrt((modulus(a) + Math.abs(a.re)) / 2);
  const smaller = larger === 0 ? 0 : a.im / (2 * larger);
  return a.re >= 0
    ? complex(larger, smaller)
    : complex(Math.abs(smaller), a.im < 0 ? -larger : larger);
}

export function exponential({ re, im }: Complex): Complex {
  return polar(Math.exp(re), im);
}

export function logarithm(a: Complex): Complex {
  return complex(Math.log(modulus(a)), argument(a));
}
