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
}

/** The charge that sets the shortest length, 1/Z, of the wave function near the origin. */
export function coreCharge({ nuclearCharge }: CentralPotential): number {
  return Math.max(1, Math.abs(nuclearCharge));
}

/** Whether there are inner shells, far below the valence. */
export function hasDeepCore({ nuclearCharge, tailCharge }: CentralPotential): boolean {
  return nuclearCharge > tailCharge + 1.5;
}
