import type { Complex } from '../../core/complex.js';
import { addScaled, type MutableVector3, type Vector3 } from '../../core/vector.js';
import { gaussLegendre } from '../../linalg/quadrature.js';

/** Y_lm(θ, 0) for l = |m| … lMax, at index l, by the stable recurrence upwards in l. */
export function polarHarmonics(lMax: number, m: number, cosine: number): Float64Array {
  const values = new Float64Array(lMax + 1);
  const order = Math.abs(m);
  if (order > lMax) return values;
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  let value = 1 / Math.sqrt(4 * Math.PI);
  for (let k = 1; k <= order; k++) value *= (m > 0 ? -sine : sine) * Math.sqrt(1 + 1 / (2 * k));
  values[order] = value;
  for (let l = order + 1, below = 0; l <= lMax; l++) {
    const element = Math.sqrt((l * l - m * m) / (4 * l * l - 1));
    values[l] = (cosine * values[l - 1] - (l > 1 ? below * values[l - 2] : 0)) / element;
    below = element;
  }
  return values;
}

export interface Projection extends Complex {
  readonly m: number;
}

/**
 * Y_lm of the laboratory as a sum over m of the harmonics about other `axes` (a column of Wigner's
 * D matrix), by a quadrature that is exact for it. Terms that vanish are left out.
 */
export function rotateHarmonic(l: number, m: number, axes: readonly Vector3[]): Projection[] {
  const { nodes, weights } = gaussLegendre(l + 1);
  const azimuths = 2 * l + 1;
  const terms = Array.from({ length: azimuths }, (_, i) => ({ m: i - l, re: 0, im: 0 }));
  nodes.forEach((cosine, i) => {
    const sine = Math.sqrt(1 - cosine * cosine);
    const polar = terms.map((term) => polarHarmonics(l, term.m, cosine)[l]);
    for (let k = 0; k < azimuths; k++) {
      const phi = (2 * Math.PI * k) / azimuths;
      const lab: MutableVector3 = [0, 0, 0];
      [sine * Math.cos(phi), sine * Math.sin(phi), cosine].forEach((part, axis) =>
        addScaled(lab, axes[axis], part),
      );
      const size = (polarHarmonics(l, m, lab[2])[l] * weights[i] * 2 * Math.PI) / azimuths;
      const labPhase = m * Math.atan2(lab[1], lab[0]);
      terms.forEach((term, index) => {
        term.re += size * polar[index] * Math.cos(labPhase - term.m * phi);
        term.im += size * polar[index] * Math.sin(labPhase - term.m * phi);
      });
    }
  });
  const kept = terms.filter(({ re, im }) => Math.hypot(re, im) > 1e-7);
  const norm = Math.hypot(...kept.flatMap(({ re, im }) => [re, im]));
  return kept.map((term) => ({ m: term.m, re: term.re / norm, im: term.im / norm }));
}
