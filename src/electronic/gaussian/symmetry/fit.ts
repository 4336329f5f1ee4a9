/** The exactly symmetric arrangement that is nearest to the sites. */
import {
  addScaled,
  difference,
  dot,
  magnitude,
  type MutableVector3,
  type Vector3,
  weightedSum,
} from '../../../core/vector.js';
import { type Molecule, nuclearCharge } from '../molecule.js';
import { type Axes, vectorFromUser, vectorToUser } from './placement.js';
import { character, operate, type PointGroup } from './point-group.js';
import type { Sites } from './sites.js';

/** An axis of the frame that the light dictates. */
export interface Pin {
  readonly axis: number;
  readonly direction: Vector3;
}

export interface SymmetryFit {
  readonly axes: Axes;
  /** In the frame of these axes. */
  readonly positions: readonly Vector3[];
  /** How each site has moved, in that frame. */
  readonly moves: readonly Vector3[];
}

const SWEEPS = 4;

/** The permutation of the sites by each operation, if these multiply as the operations do. */
function permutationsOf(group: PointGroup, axes: Axes, sites: Sites): Int32Array[] | undefined {
  const { operations } = group;
  const inUserFrame = operations
    .slice(1)
    .map(
      (operation) => (position: Vector3) =>
        vectorToUser({ axes }, operate(operation, vectorFromUser({ axes }, position))),
    );
  if (!inUserFrame.every((operation) => sites.mayKeep(operation))) return undefined;
  const permutations: Int32Array[] = [Int32Array.from(sites.all.keys())];
  for (const operation of inUserFrame) {
    const permutation = sites.permutation(operation);
    if (!permutation) return undefined;
    permutations.push(permutation);
  }
  const multiplies = permutations.every((first, g) =>
    permutations.every((second, h) => {
      const product = permutations[operations.indexOf(operations[g] ^ operations[h])];
      return first.every((partner, site) => second[partner] === product[site]);
    }),
  );
  return multiplies ? permutations : undefined;
}

/**
 * The turn of the axes k and l that maximizes Σ_g Σ_i (g r_i)·r_g(i), and so minimizes the squares
 * of the moves. That sum is a constant + A cos 2θ + B sin 2θ.
 */
function bestTurn(
  positions: readonly Vector3[],
  { operations }: PointGroup,
  permutations: readonly Int32Array[],
  [k, l]: readonly [number, number],
): number {
  let [a, b] = [0, 0];
  operations.forEach((operation, g) => {
    const weight = character(operation, 1 << k) - character(operation, 1 << l);
    positions.forEach((r, site) => {
      const partner = positions[permutations[g][site]];
      a += weight * (r[k] * partner[k] - r[l] * partner[l]);
      b += weight * (r[k] * partner[l] + r[l] * partner[k]);
    });
  });
  // About the axis of a linear molecule any angle is as good.
  return Math.hypot(a, b) < 1e-16 ? 0 : Math.atan2(b, a) / 2;
}

/** The mean of each site's images, copied from one site of each set so that it holds to the last bit. */
function symmetrized(
  positions: readonly Vector3[],
  { operations }: PointGroup,
  permutations: readonly Int32Array[],
): Vector3[] {
  const symmetric = new Array<Vector3 | undefined>(positions.length);
  for (const site of positions.keys()) {
    if (symmetric[site]) continue;
    const sum: MutableVector3 = [0, 0, 0];
    let reversed = 0;
    operations.forEach((operation, g) => {
      addScaled(sum, operate(operation, positions[permutations[g][site]]), 1 / operations.length);
      if (permutations[g][site] === site) reversed |= operation;
    });
    for (let k = 0; k < 3; k++) if (reversed & (1 << k)) sum[k] = 0;
    operations.forEach((operation, g) => {
      symmetric[permutations[g][site]] = operate(operation, sum);
    });
  }
  return symmetric as Vector3[];
}

/** Undefined if the sites are far from having this group about the `guess`. */
export function fitGroup(
  group: PointGroup,
  guess: Axes,
  sites: Sites,
  pin?: Pin,
): SymmetryFit | undefined {
  const permutations = permutationsOf(group, guess, sites);
  if (!permutations) return undefined;
  const axes: [Vector3, Vector3, Vector3] = [...guess];
  const inFrame = (): Vector3[] =>
    sites.all.map(({ position }) => vectorFromUser({ axes }, position));
  const pivots = pin ? [pin.axis] : Array.from({ length: 3 * SWEEPS }, (_, turn) => turn % 3);
  for (const pivot of pivots) {
    const [k, l] = [(pivot + 1) % 3, (pivot + 2) % 3];
    const angle = bestTurn(inFrame(), group, permutations, [k, l]);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const plane = [axes[k], axes[l]];
    axes[k] = weightedSum(plane, [cos, sin]);
    axes[l] = weightedSum(plane, [-sin, cos]);
  }
  const given = inFrame();
  const positions = symmetrized(given, group, permutations);
  const moves = positions.map((position, site) => difference(position, given[site]));
  return { axes, positions, moves };
}

/** The stiffness across a pair of sites, over that along it. Angles are softer still. */
const ACROSS = 0.2;
/** In bohr. Nuclei nearer than this are not screened at all. */
const BARE = 1.25;
/** The power of the nuclear charge that is left at the length of a bond. */
const SCREENED = 0.55;

/**
 * The force constant of two charges, 2 q q′ / r³, screened. It gives 0.7 for H2, 1.4 for O–H and 2.4 for N2,
 * whose force constants are about 0.4, 0.5 and 1.5.
 */
function stiffness(charges: number, distance: number): number {
  return (2 * charges ** Math.min(1, Math.max(SCREENED, BARE / distance))) / distance ** 3;
}

/**
 * What making a symmetry exact may do to the energy. No part of that move is totally symmetric, so
 * the first order vanishes, and springs between all pairs of sites bound the second.
 * The fit's sites are the atoms, and then the point charges.
 */
export function costOfFit(
  { atoms, pointCharges }: Molecule,
  { positions, moves }: SymmetryFit,
): number {
  // A ghost's functions hold some of the electrons.
  const nuclei = atoms.map((atom) => Math.max(1, nuclearCharge(atom)));
  let cost = 0;
  nuclei.forEach((nucleus, i) => {
    for (let j = i + 1; j < positions.length; j++) {
      const line = difference(positions[j], positions[i]);
      const move = difference(moves[j], moves[i]);
      const distance = Math.max(0.1, magnitude(line));
      const spring =
        j < nuclei.length
          ? stiffness(nucleus * nuclei[j], distance)
          : stiffness(nucleus, distance) * Math.abs(pointCharges[j - nuclei.length].charge);
      const along = (dot(move, line) / distance) ** 2;
      cost += (spring * (along + ACROSS * (dot(move, move) - along))) / 2;
    }
  });
  return cost;
}
