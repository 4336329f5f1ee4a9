import type { Complex } from '../../core/complex.js';

/** The spherical potential in which one electron moves. */
export interface CentralPotential {
  /** Equal for equal potentials. */
  readonly identity: string;
  /** V → −nuclearCharge / r at the origin. */
  readonly nuclearCharge: number;
  /** V → −tailCharge / r far away. */
  readonly tailCharge: number;
  /** The radius beyond which V is its tail. */
  readonly range: number;
  value(radius: number): number;
  /** dV/dr */
  slope(radius: number): number;
  /** For a table, the radii between which V is smooth. */
  readonly knots?: readonly number[];
  /** V at complex r, on a contour that leaves the real axis at `from` or beyond. */
  readonly continuation?: { readonly from: number; value(radius: Complex): Complex };
  /** At index l, a term of short range that only this partial wave feels. Each has ended by `continuation.from`. */
  readonly waveTerms?: readonly ((radius: number) => number)[];
}

/** The potential that one partial wave feels. */
export function potentialOfWave(potential: CentralPotential, l: number): CentralPotential {
  const term = potential.waveTerms?.at(l);
  return term ? { ...potential, value: (r) => potential.value(r) + term(r) } : potential;
}

/** The charge that sets the shortest length, 1/Z, of the wave function near the origin. */
export function coreCharge({ nuclearCharge }: CentralPotential): number {
  return Math.max(1, Math.abs(nuclearCharge));
}

/** Whether there are inner shells, far below the valence. */
export function hasDeepCore({ nuclearCharge, tailCharge }: CentralPotential): boolean {
  return nuclearCharge > tailCharge + 1.5;
}

/** A table counts as its tail from where −r V is this near to the tail's charge. */
const TAIL_REACHED = 1e-7;

/** The least radius at which a contour may leave the real axis. A table may have a kink there. */
export function leastRadius(potential: CentralPotential): number {
  if (potential.continuation) return potential.continuation.from;
  const isTail = (r: number): boolean =>
    Math.abs(r * potential.value(r) + potential.tailCharge) < TAIL_REACHED;
  let radius = potential.range;
  for (const share of [0.98, 0.999, 0.99995, 0.999999])
    while (radius > 0.1 && isTail(share * radius)) radius *= share;
  return radius;
}
