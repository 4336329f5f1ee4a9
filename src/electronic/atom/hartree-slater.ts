import { groundConfiguration } from './configuration.js';
import type { Species } from './elements.js';
import { elementEdges, finiteElementGrid, type FedvrGrid } from '../radial/fedvr-grid.js';
import { tabulatedPotential } from './model-potentials.js';
import { pairDensity, type Poisson } from '../radial/poisson.js';
import type { CentralPotential } from '../radial/potential.js';
import {
  electronDensity,
  type FilledShell,
  type RadialMeanField,
  solveSelfConsistently,
} from './self-consistent.js';

/** The kink where the tail begins limits the order, so the elements are narrow where it may lie. */
function slaterGrid(nuclearCharge: number, tailCharge: number): FedvrGrid {
  const size = 1 / Math.sqrt(tailCharge);
  const widthAt = (r: number): number =>
    Math.max(0.25 / nuclearCharge, r * (r < 0.5 * size ? 0.25 : r < 12 * size ? 0.06 : 0.5));
  return finiteElementGrid(elementEdges(70 * size, widthAt), 8);
}

/** −r V at the grid's points, without the tail. Slater's exchange is −3 (3n / 8π)^⅓. */
function screenedCharge(
  poisson: Poisson,
  charge: number,
  shells: readonly FilledShell[],
): Float64Array {
  const { radius, weight } = poisson.grid;
  const density = electronDensity(shells);
  return poisson.potential(0, density).map((hartree, j) => {
    const perVolume = density[j] / (4 * Math.PI * radius[j] ** 2 * weight[j]);
    return charge - radius[j] * (hartree - 3 * Math.cbrt((3 * perVolume) / (8 * Math.PI)));
  });
}

/**
 * The self-consistent potential of Herman and Skillman, Atomic Structure Calculations (1963):
 * Slater's local exchange, and Latter's Coulomb tail wherever that is deeper. An open shell is
 * averaged over directions. The species must not be a negative ion.
 */
export function hartreeSlaterPotential(species: Species): CentralPotential {
  const { atomicNumber: charge } = species;
  const tailCharge = species.charge + 1;
  const grid = slaterGrid(charge, tailCharge);
  const slaterField: RadialMeanField = (poisson, shells) => {
    const field = screenedCharge(poisson, charge, shells).map(
      (screened, j) => (charge - Math.max(screened, tailCharge)) / grid.radius[j],
    );
    return (_, vector) => pairDensity(field, vector);
  };
  const occupied = groundConfiguration(species);
  const { poisson, orbitals } = solveSelfConsistently(grid, charge, occupied, slaterField);

  // The table runs smoothly past the kink, which is then cut exactly.
  const charges = screenedCharge(poisson, charge, orbitals);
  const last = charges.findLastIndex((screened) => screened > tailCharge);
  const end = last + 20;
  const smooth = tabulatedPotential(
    [0, ...grid.radius.subarray(0, end)],
    [charge, ...charges.subarray(0, end)],
    tailCharge,
  );
  const isTail = (r: number): boolean => smooth.value(r) > -tailCharge / r;
  return {
    identity: `hartree-slater ${charge} ${species.charge}`,
    nuclearCharge: charge,
    tailCharge,
    range: grid.radius[last + 1],
    value: (r) => Math.min(smooth.value(r), -tailCharge / r),
    slope: (r) => (isTail(r) ? tailCharge / (r * r) : smooth.slope(r)),
  };
}
