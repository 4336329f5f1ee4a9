/** The wave beyond a sphere, in the potential −charge/r: outgoing above zero energy, decaying below. */
import {
  type Complex,
  complex,
  minus,
  modulus,
  over,
  plus,
  reciprocal,
  scale,
  shifted,
  squareRoot,
  times,
} from '../../core/complex.js';

export interface Outside {
  readonly radius: number;
  readonly charge: number;
  readonly l: number;
}

export interface OuterWave {
  /** u'/u on the sphere. */
  readonly logSlope: Complex;
  /** u on the sphere, times a smooth function of the energy: it vanishes at the poles of `logSlope`. */
  readonly value: Complex;
  /** How many zeros a decaying wave of real energy has beyond the sphere. */
  readonly nodes: number;
}

/** Nearer to zero than this, the recurrence would be long, and an energy is taken to be this. */
const LEAST_ENERGY = 1e-9;

/** κ of exp(−κr). An outgoing wave has κ = −ik. */
function decayOf(energy: Complex, isOpen: boolean): Complex {
  const square =
    modulus(energy) < LEAST_ENERGY ? complex(2 * LEAST_ENERGY) : scale(energy, isOpen ? 2 : -2);
  const root = squareRoot(square);
  return isOpen ? complex(root.im, -root.re) : root;
}

/**
 * The wave is Whittaker's exp(−z/2) z^(l+1) U(a, b, z), with z = 2κr, a = l + 1 − charge/κ and
 * b = 2l + 2. U is the minimal solution of its recurrence in a, so the ratios
 * U(a + n)/U(a + n + 1) are found downwards. They are a Sturm sequence, too.
 *
 * @param sheet a real energy nearby, from which the wave is continued.
 */
export function outerWave(
  { radius, charge, l }: Outside,
  energy: Complex,
  sheet = energy.re,
): OuterWave {
  const decay = decayOf(energy, sheet >= 0);
  const z = scale(decay, 2 * radius);
  const a = shifted(scale(reciprocal(decay), -charge), l + 1);
  const coupling = (n: number): Complex => times(shifted(a, n), shifted(a, n - 2 * l - 1));
  const diagonal = shifted(plus(z, scale(a, 2)), -2 * l);
  // The start is forgotten as exp(−4 Re √((a + n) z)). Without a charge, coupling(l) is zero.
  const length = (2 * (Math.sqrt(2 * charge * radius) + 15) ** 2) / modulus(z);
  const start = charge === 0 ? l : Math.ceil(length) + l + 20;
  const mayVanish = sheet < 0 && charge > 0 ? charge / Math.sqrt(-2 * sheet) + 1 : 0;
  let [ratio, value, nodes] = [shifted(diagonal, 2 * start), complex(1), 0];
  for (let n = start - 1; n >= 0; n--) {
    ratio = minus(shifted(diagonal, 2 * n), over(coupling(n + 1), ratio));
    if (n >= mayVanish) continue;
    value = times(value, over(ratio, z));
    if (ratio.re < 0) nodes++;
  }
  const ofU = minus(over(coupling(0), ratio), a);
  return { logSlope: minus(scale(shifted(ofU, l + 1), 1 / radius), decay), value, nodes };
}
