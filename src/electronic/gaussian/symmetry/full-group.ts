/** The whole point group of the nuclei, of which the integrals use an Abelian part. */
import { largestBy, range } from '../../../core/arrays.js';
import {
  addScaled,
  byAxis,
  cross,
  dot,
  magnitude,
  normalized,
  scaled,
  type Vector3,
  weightedSum,
} from '../../../core/vector.js';
import { type Atom, distance, type SymmetricMolecule } from '../molecule.js';
import { type Axes, USER_AXES, vectorFromUser } from './placement.js';
import { operate, type PointGroup } from './point-group.js';

/** A symmetry operation: a rotation or a reflection about the origin, as the images of the three axes. */
export type Isometry = Axes;

/** In bohr: how far the image of an atom may lie from its partner, as after rounding. */
const TOLERANCE = 1e-2;
/** The square of an angle, far below that between two operations of one group. */
const SAME_OPERATION = 4e-4;
/** A twelvefold axis tells all m up to 5 apart, so for functions up to g it stands for C∞. */
const LINEAR_ORDER = 12;
const GOLDEN = (1 + Math.sqrt(5)) / 2;
const REFINEMENTS = 4;

function operationFrom(image: (axis: Vector3) => Vector3): Isometry {
  return byAxis((k) => image(USER_AXES[k]));
}

export function imageOf(operation: Isometry, point: Vector3): Vector3 {
  return weightedSum(operation, point);
}

/** The operation that applies `second`, and then `first`. */
export function composed(first: Isometry, second: Isometry): Isometry {
  return byAxis((k) => imageOf(first, second[k]));
}

export function inverseOf(axes: Isometry): Isometry {
  return operationFrom((axis) => vectorFromUser({ axes }, axis));
}

export function indexAmong(operations: readonly Isometry[], [x, y, z]: Isometry): number {
  return operations.findIndex(
    (other) => dot(other[0], x) + dot(other[1], y) + dot(other[2], z) > 3 - SAME_OPERATION,
  );
}

/** The operations of D2h or a subgroup, whose x, y and z are these axes. */
export function abelianOperations({ operations }: PointGroup, axes = USER_AXES): Isometry[] {
  return operations.map((signs) =>
    operationFrom((axis) => imageOf(axes, operate(signs, vectorFromUser({ axes }, axis)))),
  );
}

/** The group of all their products, with the identity first. */
export function generatedBy(generators: readonly Isometry[]): Isometry[] {
  const group = [USER_AXES];
  for (const member of group) {
    for (const generator of generators) {
      const product = composed(generator, member);
      if (indexAmong(group, product) < 0) group.push(product);
    }
  }
  return group;
}

/** Rodrigues's formula. */
export function rotation(about: Vector3, angle: number): Isometry {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return operationFrom((axis) =>
    weightedSum([axis, cross(about, axis), about], [cos, sin, dot(about, axis) * (1 - cos)]),
  );
}

function reflection(normal: Vector3): Isometry {
  return operationFrom((axis) => addScaled([...axis], normal, -2 * dot(normal, axis)));
}

function areAlike(first: Atom, second: Atom): boolean {
  return first.atomicNumber === second.atomicNumber && first.ghost === second.ghost;
}

/** For each atom, the one of its kind that is nearest to its image. */
export function partnersOf(atoms: readonly Atom[], operation: Isometry): number[] {
  return atoms.map((atom) => {
    const image = imageOf(operation, atom.position);
    const misses = atoms.map((other) =>
      areAlike(atom, other) ? distance(image, other.position) : Infinity,
    );
    return misses.indexOf(Math.min(...misses));
  });
}

export function keeps(atoms: readonly Atom[], operation: Isometry, tolerance: number): boolean {
  return atoms.every((atom) => {
    const image = imageOf(operation, atom.position);
    return atoms.some(
      (other) => areAlike(atom, other) && distance(image, other.position) < tolerance,
    );
  });
}

/** Ih, which leaves s, p and d levels whole, stands for the group of the sphere. */
function atomicGroup(): Isometry[] {
  const fivefold = rotation(normalized([0, 1, GOLDEN]), (2 * Math.PI) / 5);
  return generatedBy([fivefold, ...USER_AXES.map(reflection)]);
}

/** C12v or D12h, whose mirrors include those of the frame. */
function linearGroup(atoms: readonly Atom[], axis: Vector3): Isometry[] {
  const across = largestBy(USER_AXES, (other) => -Math.abs(dot(other, axis)));
  return generatedBy([
    rotation(axis, (2 * Math.PI) / LINEAR_ORDER),
    reflection(normalized(cross(axis, across))),
    ...(keeps(atoms, reflection(axis), TOLERANCE) ? [reflection(axis)] : []),
  ]);
}

/** An atom off the line, as in a bent molecule with rounded coordinates, must not tilt the axis. */
function lineThrough(atoms: readonly Atom[], { position }: Atom): Vector3 {
  const points = atoms.map((atom) => atom.position);
  const weights = points.map((point) => dot(point, position));
  return normalized(weightedSum(points, weights));
}

/** The rows of the matrix of cofactors, which is the inverse transpose times the determinant. */
function cofactors([x, y, z]: Isometry): Isometry {
  return [cross(y, z), cross(z, x), cross(x, y)];
}

function determinantOf(operation: Isometry): number {
  return dot(operation[0], cofactors(operation)[0]);
}

/**
 * The orthogonal matrix that best takes the points to their partners: the polar factor of their
 * correlation, by Newton's iteration. The cofactors supply the normal of a planar molecule.
 */
function bestFit(points: readonly Vector3[], partners: readonly number[], sign: number): Isometry {
  const images = partners.map((partner) => points[partner]);
  const correlation = byAxis((k) =>
    weightedSum(
      images,
      points.map((point) => point[k]),
    ),
  );
  const blend = (matrix: Isometry, weight: number): Isometry =>
    byAxis((k) => weightedSum([matrix[k], cofactors(matrix)[k]], [1 / 2, weight / 2]));
  let fit = blend(correlation, sign / Math.hypot(...correlation.flat()));
  for (let change = Infinity; change > 1e-13;) {
    const next = blend(fit, 1 / determinantOf(fit));
    change = Math.max(...next.map((axis, k) => distance(axis, fit[k])));
    fit = next;
  }
  return fit;
}

/** For each atom, the mean of the vectors of its partners, each turned back. */
export function symmetrizedVectors(
  vectors: readonly Vector3[],
  operations: readonly Isometry[],
  partners: readonly (readonly number[])[],
): Vector3[] {
  const weights = operations.map(() => 1 / operations.length);
  return vectors.map((_, i) => {
    const turned = operations.map((axes, g) => vectorFromUser({ axes }, vectors[partners[g][i]]));
    return weightedSum(turned, weights);
  });
}

/** Fitting the operations and averaging the atoms in turn makes rough operations an exact group. */
function refined(atoms: readonly Atom[], rough: readonly Isometry[]): Isometry[] {
  const partners = rough.map((operation) => partnersOf(atoms, operation));
  let points = atoms.map(({ position }) => position);
  let operations = [...rough];
  for (let round = 0, move = Infinity; round < REFINEMENTS && move > 1e-13; round++) {
    operations = rough.map((operation, g) =>
      bestFit(points, partners[g], determinantOf(operation)),
    );
    const means = symmetrizedVectors(points, operations, partners);
    move = Math.max(...means.map((mean, i) => distance(mean, points[i])));
    points = means;
  }
  return operations;
}

/** An operation is fixed by its handedness and the images of two atoms that are not in line. */
function operationsThrough(
  atoms: readonly Atom[],
  [first, second]: readonly [Atom, Atom],
  tolerance: number,
): Isometry[] {
  const frame = (a: Vector3, b: Vector3, hand: number): Axes => {
    const normal = normalized(cross(a, b));
    return [normalized(a), cross(normal, normalized(a)), scaled(normal, hand)];
  };
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) < tolerance;
  const [firsts, seconds] = [first, second].map((atom) =>
    atoms
      .filter((other) => areAlike(atom, other))
      .map(({ position }) => position)
      .filter((position) => isNear(magnitude(position), magnitude(atom.position))),
  );
  const back = inverseOf(frame(first.position, second.position, 1));
  return firsts
    .flatMap((a) =>
      seconds
        .filter((b) => isNear(distance(a, b), distance(first.position, second.position)))
        .flatMap((b) => [1, -1].map((hand) => composed(frame(a, b, hand), back))),
    )
    .filter((operation) => keeps(atoms, operation, tolerance));
}

function isClosed(operations: readonly Isometry[]): boolean {
  return operations.every((first) =>
    operations.every((second) => indexAmong(operations, composed(first, second)) >= 0),
  );
}

/** Ghosts count as nuclei, since the basis must keep the group. Charges and fields do not. */
export function fullGroup({ molecule: { atoms }, group }: SymmetricMolecule): Isometry[] {
  const first = largestBy(atoms, ({ position }) => magnitude(position));
  if (magnitude(first.position) < TOLERANCE / 2) return atomicGroup();
  const axis = lineThrough(atoms, first);
  if (atoms.every(({ position }) => magnitude(cross(position, axis)) < TOLERANCE / 2))
    return linearGroup(atoms, axis);
  const second = largestBy(atoms, ({ position }) => magnitude(cross(position, first.position)));
  // At the edge of the tolerance some operations pass and others do not.
  for (const halvings of range(0, 20)) {
    const rough = operationsThrough(atoms, [first, second], TOLERANCE / 2 ** halvings);
    if (rough.length <= group.operations.length) break;
    if (isClosed(rough)) return refined(atoms, rough);
  }
  return abelianOperations(group);
}
