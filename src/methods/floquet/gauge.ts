/** The change from the length gauge to the velocity gauge, between channels. */
import { diagonalBand } from '../../linalg/band.js';
import { complex } from '../../core/complex.js';
import type { FloquetChannels } from './channels.js';
import type { Space } from './space.js';

/** The series is cut into parts with exponents below this, so that no digits cancel. */
const LARGEST_EXPONENT = 4;
const REMAINDER = 1e-14;

/**
 * x ← exp(−iAz − i depth sin 2ωt) x, with A = −amplitude sin ωt, by Taylor's series. The exponent
 * is real and antisymmetric.
 *
 * @param radii the r of each row of `space`.
 */
export function toVelocityGauge(
  space: Space,
  channels: FloquetChannels,
  x: Float64Array,
  radii: Float64Array,
  amplitude: number,
  depth = 0,
): Float64Array {
  const size = amplitude * Math.max(...radii) + depth;
  const parts = Math.ceil(size / LARGEST_EXPONENT);
  const position = diagonalBand(Array.from(radii, (r) => complex(r)));
  const unit = diagonalBand(Array.from(radii, () => complex(1)));
  const dipole = channels.photonCoupling((dn) => (dn * amplitude) / 2);
  const phase = channels.coupling(
    [
      [-2, 0],
      [2, 0],
    ],
    (_n, _l, [dn]) => (-dn * depth) / 4,
  );
  let [term, next] = [space.zeros(), space.zeros()];
  for (let part = 0; part < parts; part++) {
    term.set(x);
    for (let k = 1, bound = 1; bound > REMAINDER; bound *= size / parts / k++) {
      space.kernels.addProduct(space, next.fill(0), term, position, dipole);
      if (depth > 0) space.kernels.addProduct(space, next, term, unit, phase);
      [term, next] = [space.scale(next, complex(1 / (k * parts))), term];
      space.add(x, complex(1), term);
    }
  }
  return x;
}
