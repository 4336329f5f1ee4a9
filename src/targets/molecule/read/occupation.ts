/** `target.occupation`: the doubly occupied orbitals by irrep. */
import { sum } from '../../../core/arrays.js';
import { InputError, type KeyPath } from '../../../core/errors.js';
import { byAxis, normalized, type Vector3 } from '../../../core/vector.js';
import { electronCount, type OrientedMolecule } from '../../../electronic/gaussian/molecule.js';
import { vectorFromUser } from '../../../electronic/gaussian/symmetry/placement.js';
import type { PointGroup } from '../../../electronic/gaussian/symmetry/point-group.js';
import { orbitalsByIrrep } from '../../../electronic/scf/estimates.js';
import type { Occupation } from '../../../electronic/scf/settings.js';

/** Two frames that were fitted to rounded coordinates agree better than this. */
const ROUNDING = 1e-2;

function fail(problem: string, remedy: string, ...key: KeyPath): never {
  throw new InputError(problem, remedy, { key: ['occupation', ...key] });
}

/** The irrep of this name, or −1. Any letter case will do, and A″ may be written as A'' or A". */
function irrepNamed({ irreps }: PointGroup, name: string): number {
  const plain = name.trim().toLowerCase().replace(/["″]/g, "''").replace(/[′’]/g, "'");
  return irreps.findIndex((irrep) => irrep.toLowerCase() === plain);
}

function describe({ name, irreps }: PointGroup): string {
  return `${name} has ${irreps.join(', ')}`;
}

/** An axis of one frame in the other, made to lie exactly along or across an axis if it nearly does. */
function axisIn({ placement }: OrientedMolecule, axis: Vector3): Vector3 {
  const parts = vectorFromUser(placement, axis);
  return normalized(byAxis((k) => (Math.abs(parts[k]) < ROUNDING ? 0 : parts[k])));
}

/**
 * The names may be those of either group, so what `states` shows serves in any light.
 *
 * @param used the molecule in the group of the calculation.
 * @param own the molecule in its own largest Abelian group.
 */
export function resolveOccupation(
  given: Readonly<Record<string, number>>,
  used: OrientedMolecule,
  own: OrientedMolecule,
): Occupation {
  const names = Object.keys(given);
  const known = ({ group }: OrientedMolecule): number =>
    names.filter((name) => irrepNamed(group, name) >= 0).length;
  const named = known(used) === names.length || known(used) > known(own) ? used : own;
  const { group } = named;
  const room = orbitalsByIrrep(named);
  const counts = group.irreps.map(() => 0);
  names.forEach((name, k) => {
    const irrep = irrepNamed(group, name);
    if (irrep < 0) {
      const other =
        used.group === own.group ? '' : `, or those of this run's group: ${describe(used.group)}`;
      fail(
        `${name} is not an irrep of ${group.name}`,
        `Use those of the molecule's Abelian group: ${describe(own.group)}${other}. Without this key, attoprop states shows the usual occupation.`,
        name,
      );
    }
    if (names.slice(0, k).some((earlier) => irrepNamed(group, earlier) === irrep))
      fail(`${group.irreps[irrep]} is given twice`, 'Give each irrep once.', name);
    if (given[name] > room[irrep]) {
      const problem = `the basis has only ${room[irrep]} orbitals of ${group.irreps[irrep]}`;
      fail(problem, 'Lower the count, or take a larger basis.', name);
    }
    counts[irrep] = given[name];
  });
  const pairs = electronCount(used.molecule) / 2;
  if (sum(counts) !== pairs) {
    fail(
      `these are ${sum(counts)} orbitals, but ${2 * pairs} electrons fill ${pairs}`,
      'Count doubly occupied orbitals, not electrons, with the frozen ones among them.',
    );
  }
  return { group, axes: byAxis((k) => axisIn(used, named.placement.axes[k])), counts };
}
