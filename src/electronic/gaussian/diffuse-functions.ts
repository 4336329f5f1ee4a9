/** Functions for electrons that a field drives far from the nuclei. */
import type { RadialShell } from './contractions.js';

/** For an l that has only one exponent, and so no ratio of its own. */
const DEFAULT_RATIO = 3;

function primitive(l: number, exponent: number, cartesian: boolean): RadialShell {
  return { l, exponents: [exponent], coefficients: [[1]], cartesian };
}

/**
 * `count` more shells for each l, which go on in the ratio of the two smallest exponents, as
 * d-aug-cc-pVXZ does from aug-cc-pVXZ: Woon and Dunning, J. Chem. Phys. 100, 2975 (1994).
 */
export function evenTemperedShells(shells: readonly RadialShell[], count: number): RadialShell[] {
  return [...new Set(shells.map(({ l }) => l))].flatMap((l) => {
    const own = shells.filter((shell) => shell.l === l);
    const ascending = [...new Set(own.flatMap(({ exponents }) => exponents))].sort((a, b) => a - b);
    const [smallest, next = DEFAULT_RATIO * smallest] = ascending;
    return Array.from({ length: count }, (_, i) =>
      primitive(l, smallest * (smallest / next) ** (i + 1), own[0].cartesian),
    );
  });
}

/** a and b for each l: Kaufmann, Baumeister and Jungen, J. Phys. B 22, 2223 (1989). */
const KAUFMANN = [
  [0.584342, 0.424483],
  [0.452615, 0.309805],
  [0.382362, 0.251333],
  [0.337027, 0.215013],
  [0.304679, 0.189944],
];

/** α = 1 / (4 (a n + b)²) for n = 1, 2, …: the Gaussians that best fit r^(n−1) exp(−r). */
export function kaufmannShells(count: number, lMax: number, cartesian: boolean): RadialShell[] {
  return KAUFMANN.slice(0, lMax + 1).flatMap(([a, b], l) =>
    Array.from({ length: count }, (_, i) => primitive(l, 0.25 / (a * (i + 1) + b) ** 2, cartesian)),
  );
}
