/** The geometries of determinants.json, in ångström, as functions of the bonds' scale. */
import { range } from '../../src/core/arrays.js';
import { packagePath } from '../../src/core/package.js';
import { readJson } from '../helpers.js';
import type { Row } from '../targets/molecule/targets.js';

export const DETERMINANTS = readJson(packagePath('test', 'reference', 'determinants.json'));

const SIDES = [1, -1];

export const diatomic = (first: string, second: string, length: number): Row[] => [
  [first, 0, 0, 0],
  [second, 0, 0, length],
];

export const ring = (element: string, count: number, radius: number, z = 0): Row[] =>
  range(0, count).map((k) => {
    const angle = (2 * Math.PI * k) / count;
    return [element, radius * Math.cos(angle), radius * Math.sin(angle), z];
  });

/** Two atoms about a third, each at `degrees` from the z axis on its own side. */
export function bent(middle: string, end: string, length: number, degrees: number): Row[] {
  const angle = (degrees * Math.PI) / 180;
  const [y, z] = [length * Math.sin(angle), length * Math.cos(angle)];
  return [[middle, 0, 0, 0], ...SIDES.map((side): Row => [end, 0, side * y, z])];
}

/** Two carbon atoms, each with hydrogens at these y and further z. */
const carbons = (length: number, ys: number[], z: number): Row[] =>
  SIDES.flatMap((side): Row[] => [
    ['C', 0, 0, (side * length) / 2],
    ...ys.map((y): Row => ['H', 0, y, side * (length / 2 + z)]),
  ]);

function methane(length: number): Row[] {
  const a = length / Math.sqrt(3);
  return [
    ['C', 0, 0, 0],
    ...SIDES.flatMap((x) => SIDES.map((y): Row => ['H', x * a, y * a, x * y * a])),
  ];
}

export const SHAPES: Record<string, (scale: number) => Row[]> = {
  N2: (s) => diatomic('N', 'N', 1.1 * s),
  C2: (s) => diatomic('C', 'C', 1.25 * s),
  F2: (s) => diatomic('F', 'F', 1.41 * s),
  CO: (s) => diatomic('C', 'O', 1.13 * s),
  HF: (s) => diatomic('H', 'F', 0.92 * s),
  LiF: (s) => diatomic('Li', 'F', 1.56 * s),
  BeO: (s) => diatomic('Be', 'O', 1.33 * s),
  BN: (s) => diatomic('B', 'N', 1.28 * s),
  BH: (s) => diatomic('B', 'H', 1.23 * s),
  Be2: (s) => diatomic('Be', 'Be', 2.45 * s),
  MgO: (s) => diatomic('Mg', 'O', 1.75 * s),
  P2: (s) => diatomic('P', 'P', 1.89 * s),
  H2O: (s) => bent('O', 'H', 0.96 * s, 52.25),
  C2H4: (s) => carbons(1.33 * s, [0.923, -0.923], 0.565),
  O3: (s) => bent('O', 'O', 1.27 * s, 58.4),
  CH4: (s) => methane(1.09 * s),
  NH3: (s) => [['N', 0, 0, 0], ...ring('H', 3, 0.927 * 1.01 * s, 0.375 * 1.01 * s)],
  C2H2: (s) => carbons(1.2 * s, [0], 1.06),
  H6: (s) => ring('H', 6, s),
  CO2: (s) => bent('C', 'O', 1.16 * s, 90),
  BeH2: (s) => bent('Be', 'H', 1.33 * s, 90),
};

/** One of `DETERMINANTS.cores` as a target. */
export function coreTarget({ atoms, charge }, frozenCore: boolean | number) {
  const file = packagePath('test', 'reference', '6-31g-k-ca.nw');
  const heavy = atoms.filter(([element]) => ['K', 'Ca'].includes(element));
  const basis = {
    ...Object.fromEntries(heavy.map(([element]) => [element, file])),
    default: '6-31G',
  };
  return { atoms, unit: 'angstrom', charge, basis, frozenCore };
}
