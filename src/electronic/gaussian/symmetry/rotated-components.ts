import { type Matrix, matrixOf } from '../../../linalg/matrix.js';
import { angularOverlap, type Component, type Monomial, type Powers } from '../components.js';
import type { Placement } from './placement.js';

/** A monomial of the symmetry frame, multiplied out in the user's x, y and z. */
function inUserFrame({ powers, weight }: Monomial, { axes }: Pick<Placement, 'axes'>): Monomial[] {
  const factors = powers.flatMap((power, k) => Array.from({ length: power }, () => axes[k]));
  return factors.reduce<Monomial[]>(
    (terms, axis) =>
      terms.flatMap(({ powers: [i, j, k], weight: own }): Monomial[] => [
        { powers: [i + 1, j, k], weight: own * axis[0] },
        { powers: [i, j + 1, k], weight: own * axis[1] },
        { powers: [i, j, k + 1], weight: own * axis[2] },
      ]),
    [{ powers: [0, 0, 0], weight }],
  );
}

function total(terms: readonly Monomial[], powers: Powers): number {
  return terms
    .filter((term) => term.powers.every((power, k) => power === powers[k]))
    .reduce((sum, { weight }) => sum + weight, 0);
}

/**
 * Column c holds the component `from[c]` of the symmetry frame as a sum of the components `to` of
 * the user's. Those are all the monomials or, if `from` is spherical, may be the solid harmonics.
 */
export function rotatedComponents(
  l: number,
  from: readonly Component[],
  to: readonly Component[],
  placement: Pick<Placement, 'axes'>,
): Matrix {
  const rotated = from.map(({ terms }) => terms.flatMap((term) => inUserFrame(term, placement)));
  const areMonomials = to.every(({ terms }) => terms.length === 1);
  return matrixOf(to.length, from.length, (i, c) => {
    const { terms } = to[i];
    if (areMonomials) return total(rotated[c], terms[0].powers) / terms[0].weight;
    const alike = rotated[c].filter(({ powers }) =>
      powers.every((power, k) => (power + terms[0].powers[k]) % 2 === 0),
    );
    return angularOverlap(l, terms, alike);
  });
}
