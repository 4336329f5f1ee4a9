/**
 * Coulomb waves in the potential −charge/r: outgoing or decaying ones of complex energy, and the
 * regular ones of real energy. All come from one continued fraction, that of Whittaker's function.
 */
import {
  complex,
  type Complex,
  complexSum,
  exponential,
  logarithm,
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
import { CalculationError } from '../../core/errors.js';
import { gaussLegendre } from '../../linalg/quadrature.js';

const I = complex(0, 1);
/** An energy nearer to zero is replaced by this one, since the continued fraction grows as 1/k. */
const LEAST_ENERGY = 1e-9;
const MOST_TERMS = 1e8;

/**
 * The wave that goes as exp(−κr) is exp(−z/2) z^(l+1) U(a, 2l + 2, z), with z = 2κr and
 * a = l + 1 − charge/κ. U is the minimal solution of its recurrence in a, so the ratios
 * U(a + n)/U(a + n + 1) are found downwards, and `visit` sees each. For real κ they are a Sturm sequence.
 *
 * @returns r u'/u, less its asymptotic form charge/κ − κr.
 */
function whittakerExcess(
  l: number,
  a: Complex,
  z: Complex,
  visit?: (n: number, re: number, im: number) => void,
): Complex {
  const chargeTimesRadius = (modulus(shifted(a, -l - 1)) * modulus(z)) / 2;
  // The start is forgotten as exp(−4 Re √((a + n) z)). Without a charge the fraction ends at n = l.
  const length = (2 * (Math.sqrt(2 * chargeTimesRadius) + 15) ** 2) / modulus(z);
  const start = chargeTimesRadius === 0 ? l : Math.ceil(length) + l + 20;
  if (!(start < MOST_TERMS))
    throw new CalculationError('an outgoing Coulomb wave did not converge.');
  const diagonal = shifted(plus(z, scale(a, 2)), -2 * l);
  let { re, im } = shifted(diagonal, 2 * start);
  for (let n = start - 1; n >= 0; n--) {
    // ratio(n) = diagonal + 2n − (a + n + 1) (a + n − 2l) / ratio(n + 1)
    const couplingRe = (a.re + n + 1) * (a.re + n - 2 * l) - a.im * a.im;
    const couplingIm = a.im * (2 * (a.re + n - l) + 1);
    const square = re * re + im * im;
    const next = diagonal.re + 2 * n - (couplingRe * re + couplingIm * im) / square;
    im = diagonal.im - (couplingIm * re - couplingRe * im) / square;
    re = next;
    visit?.(n, re, im);
  }
  return over(times(a, shifted(a, -2 * l - 1)), complex(re, im));
}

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

/** κ of exp(−κr). An outgoing wave has κ = −ik. */
function decayOf(energy: Complex, isOpen: boolean): Complex {
  const square =
    modulus(energy) < LEAST_ENERGY ? complex(2 * LEAST_ENERGY) : scale(energy, isOpen ? 2 : -2);
  const root = squareRoot(square);
  return isOpen ? complex(root.im, -root.re) : root;
}

/**
 * The wave beyond a sphere: outgoing above zero energy, and decaying below.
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
  const effectiveN = scale(reciprocal(decay), charge);
  const mayVanish = sheet < 0 && charge > 0 ? charge / Math.sqrt(-2 * sheet) + 1 : 0;
  let value = complex(1);
  let nodes = 0;
  const excess = whittakerExcess(l, minus(complex(l + 1), effectiveN), z, (n, re, im) => {
    if (n >= mayVanish) return;
    value = times(value, over(complex(re, im), z));
    if (re < 0) nodes++;
  });
  return { logSlope: minus(scale(plus(excess, effectiveN), 1 / radius), decay), value, nodes };
}

/** H'/H − i (1 − η/ρ) of the outgoing wave H with l = 0, where ρ = kr and η = −charge/k. */
function excessSlope(eta: Complex, rho: Complex): Complex {
  return over(whittakerExcess(0, shifted(times(I, eta), 1), times(complex(0, -2), rho)), rho);
}

/** −∫ excess dρ from ρ upwards to i∞, by the trapezoidal rule in the logarithm of the distance. */
function excessFromInfinity(eta: Complex, rho: Complex): Complex {
  const step = 0.25;
  const size = modulus(rho);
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
  const half = scale(minus(to, from), 0.5);
  const { nodes, weights } = gaussLegendre(4);
  const slopes = Array.from(nodes, (x) => excessSlope(eta, plus(from, scale(half, 1 + x))));
  return times(complexSum(slopes.map((slope, i) => scale(slope, weights[i]))), half);
}

/**
 * H(l) for l = 0 … `lMax` at each of `radii`, normalized to exp(iρ − iη ln 2ρ) far away. No l has a
 * phase of its own there, so a sum of these waves shows its angular distribution in its coefficients.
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

/**
 * The regular functions F and dF/dr for l = 0 … `lMax`, normalized to δ(E − E'), by Steed's method:
 * F'/F comes from the recurrence downwards in l, and the Wronskian with the outgoing wave sets the size.
 */
export function regularWaves(
  charge: number,
  energy: number,
  radius: number,
  lMax: number,
): { values: Float64Array; slopes: Float64Array } {
  const values = new Float64Array(lMax + 1);
  const slopes = new Float64Array(lMax + 1);
  if (energy === 0 && charge === 0) return { values, slopes };
  const square = 2 * Math.max(energy, LEAST_ENERGY);
  const turningL = Math.sqrt(square * radius ** 2 + 2 * charge * radius);
  const start = Math.ceil(Math.max(lMax, turningL) + 10 + 8 * Math.cbrt(turningL));
  // F is positive under the centrifugal barrier, and `sign` follows it from there.
  let sign = 1;
  let logSlope = (start + 1) / radius;
  for (let l = start; l > 0; l--) {
    const s = l / radius - charge / l;
    const root = Math.sqrt(square + (charge / l) ** 2);
    const ratio = root / (s + logSlope);
    if (l <= lMax) {
      values[l] = ratio;
      slopes[l] = logSlope;
    }
    logSlope = s - root * ratio;
    sign *= Math.sign(ratio);
  }
  const { re, im } = outerWave({ radius, charge, l: 0 }, complex(energy)).logSlope;
  values[0] = sign * Math.sqrt(2 / Math.PI / ((logSlope - re) ** 2 / im + im));
  slopes[0] = logSlope * values[0];
  for (let l = 1; l <= lMax; l++) slopes[l] *= values[l] *= values[l - 1];
  return { values, slopes };
}

/**
 * σ(l) − σ(l − 1) of the Coulomb phases σ(l) = arg Γ(l + 1 − i charge/k). The phase σ(0), which all
 * waves share, shows in no distribution.
 */
export function coulombPhaseStep(charge: number, energy: number, l: number): number {
  return -Math.atan2(charge, l * Math.sqrt(2 * energy));
}
