/** Beyond these a target is refused at once, before any time or memory is spent on it. */
export const MOST_ATOMS = 200;
export const MOST_FUNCTIONS = 2000;
export const MOST_POINT_CHARGES = 100_000;
export const MOST_PRIMITIVES = 100;
/** g functions. */
export const HIGHEST_L = 4;
/** A Gaussian's exponent, in 1/bohr². */
export const EXPONENT_RANGE = [1e-8, 1e11] as const;
/** The distance from the origin, in bohr. */
export const FURTHEST = 1e6;
