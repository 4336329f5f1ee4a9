import type { Vector3 } from '../../../core/vector.js';

/**
 * D2h and its subgroups. Each operation reverses some of the axes, and is written as their bits:
 * 1 for x, 2 for y, 4 for z. A function's parity is written likewise, as the axes in which it is odd.
 */
export interface PointGroup {
  readonly name: string;
  /** The identity is first. */
  readonly operations: readonly number[];
  /** In Cotton's order, in which the first is totally symmetric and i × j is `i ^ j`. */
  readonly irreps: readonly string[];
  /** The irrep of a function with each parity. */
  readonly irrepOfParity: readonly number[];
  /** The irreps of x, y and z. */
  readonly dipoleIrreps: readonly [number, number, number];
}

/** The sign that an operation gives to a function of this parity. */
export function character(operation: number, parity: number): number {
  const both = operation & parity;
  return (both ^ (both >> 1) ^ (both >> 2)) & 1 ? -1 : 1;
}

/** The irrep's character under each operation. */
export function charactersOf({ operations, irrepOfParity }: PointGroup, irrep: number): number[] {
  return operations.map((operation) => character(operation, irrepOfParity.indexOf(irrep)));
}

/** How many of these orbitals each irrep has, by its name. Irreps with none are left out. */
export function occupationOf(group: PointGroup, irreps: readonly number[]): Record<string, number> {
  const counts = group.irreps.map(
    (name, irrep) => [name, irreps.filter((own) => own === irrep).length] as const,
  );
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

/** An occupation as a run file writes it. */
export function occupationText(occupation: Readonly<Record<string, number>>): string {
  const entries = Object.entries(occupation).map(([name, count]) => `${name}: ${count}`);
  return `{ ${entries.join(', ')} }`;
}

const [X, Y, Z] = [1, 2, 4];

export function operate(operation: number, [x, y, z]: Vector3): Vector3 {
  // 0 − x, unlike −x, never gives −0.
  return [operation & X ? 0 - x : x, operation & Y ? 0 - y : y, operation & Z ? 0 - z : z];
}

/** @param parities for each irrep, that of one function which belongs to it. */
function define(
  name: string,
  operations: readonly number[],
  parities: Readonly<Record<string, number>>,
): PointGroup {
  const irrepOfParity = Array.from({ length: 8 }, (_, parity) =>
    Object.values(parities).findIndex((own) =>
      operations.every((operation) => character(operation, own ^ parity) === 1),
    ),
  );
  const dipoleIrreps = [irrepOfParity[X], irrepOfParity[Y], irrepOfParity[Z]] as const;
  return { name, operations, irreps: Object.keys(parities), irrepOfParity, dipoleIrreps };
}

export const C1 = define('C1', [0], { A: 0 });

/** The groups from the largest down. An axis that differs from the other two is z. */
export const POINT_GROUPS: readonly PointGroup[] = [
  define('D2h', [0, X | Y, X | Z, Y | Z, X | Y | Z, Z, Y, X], {
    Ag: 0,
    B1g: X | Y,
    B2g: X | Z,
    B3g: Y | Z,
    Au: X | Y | Z,
    B1u: Z,
    B2u: Y,
    B3u: X,
  }),
  define('C2v', [0, X | Y, Y, X], { A1: 0, A2: X | Y, B1: X, B2: Y }),
  define('C2h', [0, X | Y, X | Y | Z, Z], { Ag: 0, Bg: X | Z, Au: Z, Bu: X }),
  define('D2', [0, X | Y, X | Z, Y | Z], { A: 0, B1: Z, B2: Y, B3: X }),
  define('Cs', [0, Z], { "A'": 0, "A''": Z }),
  define('C2', [0, X | Y], { A: 0, B: X }),
  define('Ci', [0, X | Y | Z], { Ag: 0, Au: X }),
  C1,
];
