/** The local-density approximation (LDA), without spin. */
import { dotProduct } from '../../linalg/real-vector.js';
import type { FedvrGrid } from '../radial/fedvr-grid.js';
import { pairDensity } from '../radial/poisson.js';
import {
  electronDensity,
  type FilledShell,
  type RadialMeanField,
  type ScfAtom,
} from './self-consistent.js';

/** Exchange and correlation at one density n. */
interface ElectronGas {
  /** ε, for each electron. */
  readonly energy: number;
  /** v = d(n ε)/dn */
  readonly potential: number;
  /** dv/dn */
  readonly kernel: number;
}

/** The fit of Perdew and Wang, Phys. Rev. B 45, 13244. */
const PW92 = { a: 0.031091, alpha: 0.2137, beta: [7.5957, 3.5876, 1.6382, 0.49294] };
const VACUUM = 1e-40;

/** ε and its first two derivatives by ln rs. */
function correlation(rs: number): number[] {
  const { a, alpha, beta } = PW92;
  const [q, q1, q2] = [0, 1, 2].map((order) =>
    beta.reduce((sum, b, i) => sum + 2 * a * b * ((i + 1) / 2) ** order * rs ** ((i + 1) / 2), 0),
  );
  const log = Math.log1p(1 / q);
  const log1 = -q1 / (q * (q + 1));
  const log2 = -q2 / (q * (q + 1)) + log1 ** 2 * (2 * q + 1);
  const [front, slope] = [-2 * a * (1 + alpha * rs), -2 * a * alpha * rs];
  return [front * log, slope * log + front * log1, slope * (log + 2 * log1) + front * log2];
}

export function electronGas(density: number): ElectronGas {
  if (density < VACUUM) return { energy: 0, potential: 0, kernel: 0 };
  const exchange = -0.75 * Math.cbrt((3 * density) / Math.PI);
  const [energy, first, second] = correlation(Math.cbrt(3 / (4 * Math.PI * density))).map(
    (value, order) => value + (-1) ** order * exchange,
  );
  return { energy, potential: energy - first / 3, kernel: (second / 3 - first) / (3 * density) };
}

/** The volume that each point of the grid stands for. */
export function pointVolumes({ radius, weight }: FedvrGrid): Float64Array {
  return radius.map((r, j) => 4 * Math.PI * r * r * weight[j]);
}

/** One of the gas's quantities at each point of the grid. */
export function localValues(
  grid: FedvrGrid,
  shells: readonly FilledShell[],
  name: keyof ElectronGas,
): Float64Array {
  const volumes = pointVolumes(grid);
  return electronDensity(shells).map((electrons, j) => electronGas(electrons / volumes[j])[name]);
}

/** The Kohn-Sham potential of the electrons. */
export const kohnShamField: RadialMeanField = (poisson, shells) => {
  const hartree = poisson.potential(0, electronDensity(shells));
  const field = localValues(poisson.grid, shells, 'potential').map(
    (value, j) => value + hartree[j],
  );
  return (_, vector) => pairDensity(field, vector);
};

/** Σ orbital energies + ∫ n (ε − v − ½ Hartree's potential) */
export function localDensityEnergy({ poisson, orbitals }: ScfAtom): number {
  const density = electronDensity(orbitals);
  const mean = (name: keyof ElectronGas): number =>
    dotProduct(density, localValues(poisson.grid, orbitals, name));
  return (
    orbitals.reduce((sum, { occupation, energy }) => sum + occupation * energy, 0) +
    (mean('energy') - mean('potential') - dotProduct(density, poisson.potential(0, density)) / 2)
  );
}
