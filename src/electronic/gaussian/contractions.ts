import type { Contraction } from './molecule.js';

/** A shell that is not yet on an atom. */
export interface RadialShell extends Contraction {
  readonly cartesian: boolean;
}

/** Of one of a shell's radial functions, given by its coefficients of normalized primitives. */
export function squaredNorm({ l, exponents }: Contraction, weights: readonly number[]): number {
  let square = 0;
  exponents.forEach((a, i) => {
    exponents.forEach((b, j) => {
      square += weights[i] * weights[j] * ((2 * Math.sqrt(a * b)) / (a + b)) ** (l + 1.5);
    });
  });
  return square;
}

/** Its functions one by one, each with only the primitives that it uses, the tightest first. */
function segments({ exponents, coefficients, ...kind }: RadialShell): RadialShell[] {
  return coefficients.map((column) => {
    const used = [...column.keys()]
      .filter((i) => column[i] !== 0)
      .sort((i, j) => exponents[j] - exponents[i]);
    return {
      l: kind.l,
      exponents: used.map((i) => exponents[i]),
      coefficients: [used.map((i) => column[i])],
      cartesian: kind.cartesian && kind.l > 1,
    };
  });
}

function contains(outer: RadialShell, inner: RadialShell): boolean {
  const isAlike = outer.l === inner.l && outer.cartesian === inner.cartesian;
  return isAlike && inner.exponents.every((exponent) => outer.exponents.includes(exponent));
}

/**
 * The same functions by ascending l, however a file had grouped them. A function whose primitives
 * are all in a longer one joins it in a general contraction, so that their integrals are shared.
 */
export function generalContractions(shells: readonly RadialShell[]): RadialShell[] {
  const functions = shells.flatMap(segments).sort((a, b) => a.l - b.l);
  const longestFirst = functions.toSorted((a, b) => b.exponents.length - a.exponents.length);
  const columnsByHost = new Map<RadialShell, number[][]>();
  for (const own of functions) {
    const host = longestFirst.find((other) => contains(other, own)) ?? own;
    const column = host.exponents.map(
      (exponent) => own.coefficients[0][own.exponents.indexOf(exponent)] ?? 0,
    );
    columnsByHost.set(host, [...(columnsByHost.get(host) ?? []), column]);
  }
  return [...columnsByHost].map(([host, coefficients]) => ({ ...host, coefficients }));
}
