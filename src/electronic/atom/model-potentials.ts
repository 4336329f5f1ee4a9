import {
  complex,
  type Complex,
  complexSum,
  exponential,
  logarithm,
  minus,
  over,
  scale,
} from '../../core/complex.js';
import { cubicSpline } from '../../linalg/spline.js';
import type { CentralPotential } from '../radial/potential.js';

/** One term, coefficient × r^power × exp(−decay r), of the screened charge −r V(r). */
export interface ScreeningTerm {
  readonly coefficient: number;
  readonly power: number;
  readonly decay: number;
}

/** V = −(tailCharge + Σ terms) / r. */
export function screenedPotential(
  tailCharge: number,
  terms: readonly ScreeningTerm[],
): CentralPotential {
  const charge = (r: number): number => {
    let sum = tailCharge;
    for (let i = 0; i < terms.length; i++)
      sum += terms[i].coefficient * r ** terms[i].power * Math.exp(-terms[i].decay * r);
    return sum;
  };
  const chargeSlope = (r: number): number =>
    terms.reduce(
      (sum, { coefficient, power, decay }) =>
        sum + coefficient * r ** power * (power / r - decay) * Math.exp(-decay * r),
      0,
    );
  const continued = (r: Complex): Complex => {
    const parts = terms.map(({ coefficient, power, decay }) =>
      scale(exponential(minus(scale(logarithm(r), power), scale(r, decay))), coefficient),
    );
    return over(scale(complexSum([complex(tailCharge), ...parts]), -1), r);
  };
  return {
    identity: JSON.stringify([tailCharge, terms]),
    nuclearCharge: charge(0),
    tailCharge,
    range: Math.max(
      0,
      ...terms.filter(({ coefficient }) => coefficient !== 0).map(({ decay }) => 20 / decay),
    ),
    value: (r) => -charge(r) / r,
    slope: (r) => (charge(r) / r - chargeSlope(r)) / r,
    continuation: { from: 0, value: continued },
  };
}

export function coulombPotential(charge: number): CentralPotential {
  return screenedPotential(charge, []);
}

export function yukawaPotential(strength: number, decay: number): CentralPotential {
  return screenedPotential(0, [{ coefficient: strength, power: 0, decay }]);
}

/** V = −(Zc + a1 exp(−a2 r) + a3 r exp(−a4 r) + a5 exp(−a6 r)) / r */
export function tongLinPotential(tailCharge: number, a: readonly number[]): CentralPotential {
  return screenedPotential(tailCharge, [
    { coefficient: a[0], power: 0, decay: a[1] },
    { coefficient: a[2], power: 1, decay: a[3] },
    { coefficient: a[4], power: 0, decay: a[5] },
  ]);
}

/** The spline runs through −r V, which is smooth at the nucleus. Beyond the table V is its tail. */
export function tabulatedPotential(
  radii: readonly number[],
  charges: readonly number[],
  tailCharge: number,
): CentralPotential {
  const spline = cubicSpline(radii, charges);
  const range = radii[radii.length - 1];
  return {
    identity: JSON.stringify([radii, charges]),
    nuclearCharge: spline.value(0),
    tailCharge,
    range,
    knots: radii,
    value: (r) => -(r < range ? spline.value(r) : tailCharge) / r,
    slope: (r) => (r < range ? (spline.value(r) / r - spline.slope(r)) / r : tailCharge / (r * r)),
  };
}

/** (c0 + c1 r + c2 r²) exp(−decay r) */
export interface PartialWaveTerm {
  readonly c0: number;
  readonly c1: number;
  readonly c2: number;
  readonly decay: number;
}

export interface PolarizationModel {
  readonly polarizability: number;
  readonly cutoff: number;
  /** For l = 0, 1, … */
  readonly waves: readonly PartialWaveTerm[];
}

/**
 * An electron outside a hydrogen atom: its static potential −(1 + 1/r) exp(−2r), its polarization
 * −α (1 − exp(−(r/cutoff)⁶)) / 2r⁴, and a term for each of the lowest partial waves.
 */
export function polarizationPotential(model: PolarizationModel): CentralPotential {
  const { polarizability, cutoff, waves } = model;
  const core = screenedPotential(
    0,
    [0, 1].map((power) => ({ coefficient: 1, power, decay: 2 })),
  );
  const tail = (r: number): number => -polarizability / (2 * r ** 4);
  const onset = (r: number): number => -Math.expm1(-((r / cutoff) ** 6));
  // The onset has no continuation to speak of, so a contour must stay real until it is 1.
  const from = Math.max(14, 2 * cutoff, ...waves.map(({ decay }) => 30 / decay));
  return {
    identity: JSON.stringify(model),
    nuclearCharge: 1,
    tailCharge: 0,
    range: Math.max(from, 40 * polarizability ** 0.25),
    value: (r) => core.value(r) + tail(r) * onset(r),
    slope: (r) =>
      core.slope(r) + (tail(r) * (6 * (r / cutoff) ** 6 * (1 - onset(r)) - 4 * onset(r))) / r,
    continuation: {
      from,
      value: (r) => scale(exponential(scale(logarithm(r), -4)), -polarizability / 2),
    },
    waveTerms: waves.map(
      ({ c0, c1, c2, decay }) =>
        (r: number) =>
          (c0 + c1 * r + c2 * r * r) * Math.exp(-decay * r),
    ),
  };
}

/**
 * This project's own fit for H⁻, to the binding energy 0.027733 and to s and p phase shifts of
 * electrons on hydrogen that were quoted from memory. It is not the potential of Laughlin and Chu.
 */
export const H_MINUS_FIT: PolarizationModel = {
  polarizability: 4.5,
  cutoff: 4,
  waves: [
    { c0: -6.962834, c1: 21.5274, c2: -11.6353, decay: 2 },
    { c0: 13.6673, c1: -16.0009, c2: 4.6933, decay: 2 },
  ],
};

/**
 * Zc and a1 … a6 of Tong and Lin, J. Phys. B 38, 2593 (2005), as the programs QPC-TDSE and
 * SCID-TDSE carry them. Xenon is from eTraj.jl.
 */
const TONG_LIN: Readonly<Record<string, readonly [number, ...number[]]>> = {
  He: [1, 1.231, 0.662, -1.325, 1.236, -0.231, 0.48],
  Ne: [1, 8.069, 2.148, -3.57, 1.986, 0.931, 0.602],
  Ar: [1, 16.039, 2.007, -25.543, 4.525, 0.961, 0.443],
  Xe: [1, 51.356, 2.112, -99.927, 3.737, 1.644, 0.431],
  Rb: [1, 24.023, 11.107, 115.2, 6.629, 11.977, 1.245],
  'Ne+': [2, 8.043, 2.715, 0.506, 0.982, -0.043, 0.401],
  'Ar+': [2, 14.989, 2.217, -23.606, 4.585, 1.011, 0.551],
};

const FIT_DECAYS = [0.7, 1, 1.5, 2.5, 4, 7, 12, 25, 50];

/**
 * This project's own fits: the c of −r V = 1 + Σ c exp(−decay r), for each of `FIT_DECAYS`. They add up
 * to Z − 1. Least squares hold the ionization energy, the lowest s, p and d levels and, for Kr and Xe,
 * the zero of the p → d dipole, while −r V stays near the Hartree-Slater potential's within 1 bohr.
 */
const FITS: Readonly<Record<string, readonly number[]>> = {
  Li: [0, 0.4098, -2.3386, 8.9372, -7.0441, 2.0357],
  Na: [0, 0.0816, 1.1292, 11.2551, -6.5975, 4.1316],
  K: [0, 2.8421, 1.883, 16.4185, -14.9548, 13.384, -1.5728],
  Rb: [0, 6.2892, -2.1977, 21.6713, -4.8579, 13.2889, 0.8535, 0.9527],
  Cs: [0, 18.0335, -36.6515, 93.4143, -66.1913, 54.3985, -30.0514, 47.2853, -26.2374],
  Fr: [25.0745, -76.7975, 87.5049, 37.5024, -41.3147, 47.3669, -18.4192, 66.75, -41.6673],
  Kr: [0, 8.3152, -6.7412, 20.8763, 0.4571, 9.9776, 3.5197, -1.4047],
  Xe: [0, 16.5353, -37.3933, 106.4575, -91.8709, 72.3291, 11.2891, -52.8535, 28.5067],
  Rn: [0, 29.1218, -90.9349, 219.0665, -151.7688, 56.0298, 24.7636, 44.1256, -45.4036],
};

function fittedPotential(coefficients: readonly number[]): CentralPotential {
  const terms = coefficients.flatMap((coefficient, i) =>
    coefficient === 0 ? [] : [{ coefficient, power: 0, decay: FIT_DECAYS[i] }],
  );
  return screenedPotential(1, terms);
}

/** The models that need no parameters, by name and then by species. */
export const NAMED_POTENTIALS: Readonly<
  Record<'tong-lin' | 'muller' | 'fit', Readonly<Record<string, CentralPotential>>>
> = {
  'tong-lin': Object.fromEntries(
    Object.entries(TONG_LIN).map(([species, [tail, ...a]]) => [species, tongLinPotential(tail, a)]),
  ),
  // Muller, Phys. Rev. A 60, 1341 (1999), without his repulsive core.
  muller: {
    Ar: screenedPotential(1, [
      { coefficient: 5.4, power: 0, decay: 1 },
      { coefficient: 17 - 5.4, power: 0, decay: 3.682 },
    ]),
  },
  fit: Object.fromEntries(
    Object.entries(FITS).map(([species, coefficients]) => [species, fittedPotential(coefficients)]),
  ),
};
