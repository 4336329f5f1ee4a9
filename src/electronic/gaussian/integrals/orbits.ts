/** What a point group does to basis functions and their products: it permutes them, with signs. */
import { components } from '../components.js';
import type { Atom, SymmetricMolecule } from '../molecule.js';
import { abelianOperations, type Isometry, keeps, partnersOf } from '../symmetry/full-group.js';
import { character, charactersOf, type PointGroup } from '../symmetry/point-group.js';
import { pairIndex } from './primitives.js';

/** The group's action on basis functions or their products, as [item][operation]. */
interface Action {
  readonly images: Int32Array;
  readonly signs: Int8Array;
}

/** The part of one item that belongs to an irrep: Σ sign × member, over the number of members. */
export interface SymmetryProjection {
  /** The first is the item itself, and has the sign 1. */
  readonly members: readonly number[];
  readonly signs: readonly number[];
}

/** For each atom, its image under an operation that must hold exactly. */
function imagesOfAtoms(atoms: readonly Atom[], operation: Isometry): number[] {
  if (keeps(atoms, operation, 1e-10)) return partnersOf(atoms, operation);
  throw new RangeError('An atom has no image in the point group');
}

function functionAction(system: SymmetricMolecule): Action {
  const { atoms, shells } = system.molecule;
  const functions = shells.flatMap((shell) => {
    const parts = components(shell).map(({ parity }) => ({ atom: shell.atom, parity }));
    return shell.coefficients.flatMap(() => parts);
  });
  const { operations } = system.group;
  const firsts = atoms.map((_, i) => functions.findIndex(({ atom }) => atom === i));
  const partners = abelianOperations(system.group).map((each) => imagesOfAtoms(atoms, each));
  const shifts = firsts.map((first, atom) => partners.map((of) => firsts[of[atom]] - first));
  return {
    images: new Int32Array(functions.flatMap(({ atom }, p) => shifts[atom].map((by) => p + by))),
    signs: new Int8Array(
      functions.flatMap(({ parity }) => operations.map((each) => character(each, parity))),
    ),
  };
}

function pairAction({ images, signs }: Action, order: number): Action {
  const size = images.length / order;
  const length = pairIndex(size, 0) * order;
  const pairs = { images: new Int32Array(length), signs: new Int8Array(length) };
  for (let p = 0, at = 0; p < size; p++) {
    for (let q = 0; q <= p; q++) {
      for (let g = 0; g < order; g++, at++) {
        pairs.images[at] = pairIndex(images[p * order + g], images[q * order + g]);
        pairs.signs[at] = signs[p * order + g] * signs[q * order + g];
      }
    }
  }
  return pairs;
}

function project(
  action: Action,
  item: number,
  characters: number[],
): SymmetryProjection | undefined {
  const members: number[] = [];
  const signs: number[] = [];
  for (let g = 0, at = item * characters.length; g < characters.length; g++, at++) {
    const image = action.images[at];
    const sign = characters[g] * action.signs[at];
    if (image < item || (image === item && sign < 0)) return undefined;
    if (members.includes(image)) continue;
    members.push(image);
    signs.push(sign);
  }
  return { members, signs };
}

/** By irrep: the projections that do not vanish, of the first item of each orbit. */
function projections(action: Action, group: PointGroup): SymmetryProjection[][] {
  return group.irreps.map((_, irrep) => {
    const characters = charactersOf(group, irrep);
    const all: SymmetryProjection[] = [];
    for (let item = 0; item * characters.length < action.images.length; item++) {
      const projection = project(action, item, characters);
      if (projection) all.push(projection);
    }
    return all;
  });
}

export function functionProjections(system: SymmetricMolecule): SymmetryProjection[][] {
  return projections(functionAction(system), system.group);
}

/** The items are numbered by `pairIndex`. */
export function pairProjections(system: SymmetricMolecule): SymmetryProjection[][] {
  const { group } = system;
  return projections(pairAction(functionAction(system), group.operations.length), group);
}
