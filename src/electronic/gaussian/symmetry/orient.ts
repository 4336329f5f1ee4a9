/** Finds the largest Abelian group that a molecule, its surroundings and the light all keep. */
import { addScaled, magnitude, normalized, type Vector3, ZERO } from '../../../core/vector.js';
import { Frame } from '../../../pulse/frame.js';
import {
  chargeCenter,
  type Molecule,
  type OrientedMolecule,
  type StaticField,
} from '../molecule.js';
import { likelyAxes, likelyFrames, type Pin } from './axes.js';
import { costOfFit, type SymmetryFit, fitGroup } from './fit.js';
import { type Placement, pointFromUser, USER_AXES, vectorFromUser } from './placement.js';
import { C1, POINT_GROUPS, type PointGroup } from './point-group.js';
import { Sites } from './sites.js';

interface SymmetryRequest {
  /** The light's directions, in the user's frame. Each will be totally symmetric. */
  readonly directions: readonly Vector3[];
  readonly symmetry: boolean;
  /** How far an atom or a charge may be moved to make a symmetry exact. */
  readonly tolerance: number;
  /** By how much those moves may change the energy. */
  readonly mostCost: number;
}

/** The axis that the directions fix in this group, or `null` if the group cannot keep them. */
function pinFor(group: PointGroup, directions: readonly Vector3[]): Pin | undefined | null {
  if (directions.length === 0) return undefined;
  const { symmetry, axes } = Frame.suiting(directions);
  const keptAxes = group.dipoleIrreps.filter((irrep) => irrep === 0).length;
  if (symmetry === 'axial' && keptAxes > 0)
    return { axis: group.dipoleIrreps.indexOf(0), direction: axes[2] };
  return symmetry === 'planar' && keptAxes === 2 ? { axis: 2, direction: axes[2] } : null;
}

function furthest(moves: readonly Vector3[]): number {
  return moves.reduce((most, move) => Math.max(most, magnitude(move)), 0);
}

function largestGroup(
  sites: Sites,
  molecule: Molecule,
  { directions, tolerance, mostCost }: SymmetryRequest,
): (SymmetryFit & { group: PointGroup }) | undefined {
  const atoms = sites.all.slice(0, molecule.atoms.length).map(({ position }) => position);
  const axes = likelyAxes(sites);
  const freeFrames = directions.length === 0 ? likelyFrames(axes, undefined, atoms, sites) : [];
  for (const group of POINT_GROUPS.filter((candidate) => candidate !== C1)) {
    const pin = pinFor(group, directions);
    if (pin === null) continue;
    for (const frame of pin ? likelyFrames(axes, pin, atoms, sites) : freeFrames) {
      const fit = fitGroup(group, frame, sites, pin);
      if (fit && furthest(fit.moves) <= tolerance && costOfFit(molecule, fit) <= mostCost)
        return { ...fit, group };
    }
  }
  return undefined;
}

function placedField(field: StaticField, placement: Placement, group: PointGroup): StaticField {
  const [x, y, z] = vectorFromUser(placement, field.strength).map((part, k) =>
    group.dipoleIrreps[k] === 0 ? part : 0,
  );
  return { strength: [x, y, z], origin: pointFromUser(placement, field.origin) };
}

/** Atoms of one element must have the same basis. `moved` is the furthest that anything has gone. */
export function orient(
  given: Molecule,
  request: SymmetryRequest,
): OrientedMolecule & { readonly moved: number } {
  const { atoms, pointCharges, field } = given;
  const origin = chargeCenter(atoms);
  const positions = [...atoms, ...pointCharges].map(({ position }) =>
    addScaled([...position], origin, -1),
  );
  const kinds = [
    ...atoms.map(({ atomicNumber, ghost }) => `${ghost ? 'ghost' : 'atom'} ${atomicNumber}`),
    ...pointCharges.map(({ charge, exponent }) => `charge ${charge} ${exponent}`),
  ];
  const sites = new Sites(
    positions.map((position, i) => ({ kind: kinds[i], position })),
    request.tolerance,
  );
  const directions = [...request.directions, field?.strength ?? ZERO]
    .filter((direction) => magnitude(direction) > 0)
    .map(normalized);
  const found = request.symmetry
    ? largestGroup(sites, given, { ...request, directions })
    : undefined;
  const { group, axes, moves, ...fit } = found ?? {
    group: C1,
    axes: USER_AXES,
    moves: [],
    positions,
  };
  const placement = { origin, axes };
  const molecule: Molecule = {
    atoms: atoms.map((atom, i) => ({ ...atom, position: fit.positions[i] })),
    charge: given.charge,
    shells: given.shells.map((shell) => ({ ...shell, center: fit.positions[shell.atom] })),
    pointCharges: pointCharges.map((charge, i) => ({
      ...charge,
      position: fit.positions[atoms.length + i],
    })),
    ...(field && { field: placedField(field, placement, group) }),
  };
  return { molecule, group, placement, moved: furthest(moves) };
}
