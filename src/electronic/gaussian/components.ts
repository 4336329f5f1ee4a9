import type { PlacedShell } from './molecule.js';

export type Powers = readonly [number, number, number];

/** weight × x^i y^j z^k */
export interface Monomial {
  readonly powers: Powers;
  readonly weight: number;
}

/** The angular part of a basis function: a polynomial with the norm that x^l has on a sphere. */
export interface AngularPart {
  /** The axes in which the polynomial is odd: 1 for x, 2 for y, 4 for z. */
  readonly parity: number;
  readonly terms: readonly Monomial[];
}

/** (2n − 1)!! */
export function oddFactorial(n: number): number {
  return n <= 0 ? 1 : (2 * n - 1) * oddFactorial(n - 1);
}

function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/** All powers with i + j + k = degree, in alphabetical order: xx, xy, xz, yy, yz, zz. */
export function powersOfDegree(degree: number): Powers[] {
  const all: Powers[] = [];
  for (let i = degree; i >= 0; i--) {
    for (let j = degree - i; j >= 0; j--) all.push([i, j, degree - i - j]);
  }
  return all;
}

/** The integral over a sphere of the product of two polynomials of one parity, over that of x^2l. */
export function angularOverlap(l: number, a: readonly Monomial[], b: readonly Monomial[]): number {
  let sum = 0;
  for (const left of a) {
    for (const right of b) {
      const [x, y, z] = left.powers.map((power, i) => oddFactorial((power + right.powers[i]) / 2));
      sum += left.weight * right.weight * x * y * z;
    }
  }
  return sum / oddFactorial(l);
}

function normalize(l: number, terms: readonly Monomial[]): AngularPart {
  const norm = Math.sqrt(angularOverlap(l, terms, terms));
  const [i, j, k] = terms[0].powers;
  return {
    parity: (i % 2) + 2 * (j % 2) + 4 * (k % 2),
    terms: terms.map(({ powers, weight }) => ({ powers, weight: weight / norm })),
  };
}

/** The real solid harmonic of Helgaker, Jørgensen and Olsen, Molecular Electronic-Structure Theory, chapter 6. */
function solidHarmonic(l: number, m: number): Monomial[] {
  const size = Math.abs(m);
  const weights = new Map<number, number>();
  for (let t = 0; 2 * t <= l - size; t++) {
    for (let u = 0; u <= t; u++) {
      for (let twiceV = m < 0 ? 1 : 0; twiceV <= size; twiceV += 2) {
        const sign = (t + (twiceV >> 1)) % 2 ? -1 : 1;
        const count = binomial(l, t) * binomial(l - t, size + t) * binomial(t, u);
        const key = (l - 2 * t - size) * (l + 1) + 2 * u + twiceV;
        const weight = (sign * count * binomial(size, twiceV)) / 4 ** t;
        weights.set(key, (weights.get(key) ?? 0) + weight);
      }
    }
  }
  return powersOfDegree(l)
    .map((powers) => ({ powers, weight: weights.get(powers[2] * (l + 1) + powers[1]) ?? 0 }))
    .filter(({ weight }) => weight !== 0);
}

/**
 * Cartesian components come in alphabetical order, and so do p functions. Real solid harmonics
 * come as m = 0, +1, −1, +2, ..., with cos mφ for positive m and without Condon and Shortley's sign.
 */
export function components({ l, cartesian }: Pick<PlacedShell, 'l' | 'cartesian'>): AngularPart[] {
  if (cartesian || l < 2) {
    return powersOfDegree(l).map((powers) => normalize(l, [{ powers, weight: 1 }]));
  }
  return Array.from({ length: 2 * l + 1 }, (_, k) =>
    normalize(l, solidHarmonic(l, k % 2 ? (k + 1) / 2 : -k / 2)),
  );
}
