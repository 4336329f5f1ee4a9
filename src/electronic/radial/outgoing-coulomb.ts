/** Outgoing Coulomb waves of complex momentum, normalized to exp(iρ − iη ln 2ρ) far away. */
import { CalculationError } from '../../core/errors.js';
import {
  type Complex,
  complex,
  exponential,
  logarithm,
  minus,
  modulus,
  over,
  plus,
  reciprocal,
  scale,
  shifted,
  times,
} from '../../core/complex.js';
import { gaussLegendre } from '../../linalg/gauss-legendre.js';

const I = complex(0, 1);
const MOST_TERMS = 100_000;

/**
 * H'/H − i (1 − η/ρ) for l = 0, by Steed's continued fraction (i/ρ) a(0) / (b(1) + a(1) / (b(2) +
 * …)), with a(n) = (iη + n)(iη + n + 1) and b(n) = 2 (ρ − η + in), summed by Steed's algorithm.
 */
function excessSlope(eta: Complex, rho: Complex): Complex {
  const [iEta, base] = [times(I, eta), scale(minus(rho, eta), 2)];
  const a = (n: number): Complex => times(shifted(iEta, n), shifted(iEta, n + 1));
  let ratio = reciprocal(complex(base.re, base.im + 2));
  let term = times(a(0), ratio);
  let sum = term;
  for (let n = 2; modulus(term) > 1e-15 * modulus(sum); n++) {
    if (n > MOST_TERMS) throw new CalculationError('an outgoing Coulomb wave did not converge.');
    const b = complex(base.re, base.im + 2 * n);
    const next = reciprocal(plus(b, times(a(n - 1), ratio)));
    term = times(term, scale(times(times(a(n - 1), ratio), next), -1));
    sum = plus(sum, term);
    ratio = next;
  }
  return over(times(I, sum), rho);
}

/** −∫ excess dρ from ρ upwards to i∞, by the trapezoidal rule in the logarithm of the distance. */
function excessFromInfinity(eta: Complex, rho: Complex): Complex {
  const [step, size] = [0.25, modulus(rho)];
  let sum = complex(0);
  // The map u ↦ exp(u − exp(−u)) makes the near end fall off doubly exponentially.
  for (let u = -3; u < 26 + Math.log1p(modulus(eta) ** 2 / size); u += step) {
    const height = size * Math.exp(u - Math.exp(-u));
    const slope = excessSlope(eta, complex(rho.re, rho.im + height));
    sum = plus(sum, scale(slope, height * (1 + Math.exp(-u))));
  }
  return times(sum, complex(0, -step));
}

function excessBetween(eta: Complex, from: Complex, to: Complex): Complex {
  const [half, { nodes, weights }] = [scale(minus(to, from), 0.5), gaussLegendre(4)];
  const sum = nodes.reduce(
    (total, x, i) =>
      plus(total, scale(excessSlope(eta, plus(from, scale(half, 1 + x))), weights[i])),
    complex(0),
  );
  return times(sum, half);
}

/**
 * H(l) for l = 0 … `lMax` at each of `radii`, in the potential −charge/r. No l has a phase of its
 * own at infinity, so a sum of these waves shows its angular distribution in its coefficients.
 *
 * @param radii each within a tenth of the one before.
 */
export function outgoingWaves(
  charge: number,
  momentum: Complex,
  radii: readonly number[],
  lMax: number,
): Complex[][] {
  const eta = scale(reciprocal(momentum), -charge);
  let excess = excessFromInfinity(eta, scale(momentum, radii[0]));
  return radii.map((radius, i) => {
    const rho = scale(momentum, radius);
    if (i > 0) excess = plus(excess, excessBetween(eta, scale(momentum, radii[i - 1]), rho));
    const phase = minus(rho, times(eta, logarithm(scale(rho, 2))));
    const waves = [exponential(plus(times(I, phase), excess))];
    const logSlope = plus(times(I, minus(complex(1), over(eta, rho))), excessSlope(eta, rho));
    let slope = times(waves[0], logSlope);
    for (let l = 1; l <= lMax; l++) {
      const ratio = scale(eta, 1 / l);
      const s = plus(scale(reciprocal(rho), l), ratio);
      waves.push(over(minus(times(s, waves[l - 1]), slope), minus(ratio, I)));
      slope = minus(times(plus(ratio, I), waves[l - 1]), times(s, waves[l]));
    }
    return waves;
  });
}
