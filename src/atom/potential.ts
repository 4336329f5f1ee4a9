/** The spherical potential in which one electron moves. */
export interface CentralPotential {
  /** Equal for equal potentials. */
  readonly identity: string;
  /** V → −nuclearCharge / r at the origin. */
  readonly nuclearCharge: number;
  /** V → −tailCharge / r far away. */
  readonly tailCharge: number;
  value(radius: number): number;
  /** dV/dr */
  slope(radius: number): number;
}

export function coulombPotential(charge: number): CentralPotential {
  return {
    identity: `coulomb ${charge}`,
    nuclearCharge: charge,
    tailCharge: charge,
    value: (radius) => -charge / radius,
    slope: (radius) => charge / (radius * radius),
  };
}
