import { sum } from '../core/arrays.js';
import { brief } from '../core/numbers.js';
import { cross, dot, magnitude, normalized, type Vector3 } from '../core/vector.js';
import type { Molecule } from './molecule.js';
import { ionizationPotential, occupiedTrace, type Reference } from './reference.js';

type Solved = Omit<Reference, 'warnings'>;

/** In hartree. An empty orbital this near the occupied ones takes some of their electrons. */
const NEAR_LEVEL = 0.1;
/** In bohr, or in atomic units of field. */
const ON_AXIS = 1e-6;
/** In bohr². A pair of electrons in one of two π orbitals makes about 1. */
const ROUND = 0.02;
/** They tell apart any two orientations of a quadrupole. */
const DIRECTIONS: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 0],
  [1, 0, 1],
  [0, 1, 1],
];

function dependence({ coefficients: { rows, columns } }: Solved): string | false {
  return (
    columns < rows &&
    `The basis is nearly linearly dependent: ${rows} functions give ${columns} orbitals, and the ` +
      'other combinations are left out.'
  );
}

function instability({ unstableIrreps, group }: Solved): string | false {
  if (unstableIrreps.length === 0) return false;
  const names = unstableIrreps.map((irrep) => group.irreps[irrep]).join(', ');
  return unstableIrreps.includes(0)
    ? 'The Hartree-Fock solution is a shallow saddle point, from which no lower one was reached. ' +
        'A single closed shell may describe this molecule badly.'
    : `The Hartree-Fock solution is a minimum only within ${group.name}: orbitals that break the ` +
        `symmetry (${names}) have a lower energy, so a single closed shell may describe this ` +
        'molecule badly. Set numerics.symmetry: false to follow them.';
}

/** ⟨(u·r)²⟩, summed over the occupied orbitals. */
function spreadAlong([x, y, z]: Vector3, { secondMoments, occupied }: Solved): number {
  const weights = [x * x, 2 * x * y, 2 * x * z, y * y, 2 * y * z, z * z];
  return sum(secondMoments.map((moment, k) => weights[k] * occupiedTrace(moment, occupied)));
}

/** Directions that are all alike to an atom or a linear molecule. Others have none. */
function equivalentDirections({ atoms, pointCharges, field }: Molecule): Vector3[] {
  const lines = [...atoms, ...pointCharges].map(({ position }) => position);
  if (field) lines.push(field.strength);
  const axis = lines.find((line) => magnitude(line) > ON_AXIS);
  if (!axis) return DIRECTIONS.map(normalized);
  if (lines.some((line) => magnitude(cross(line, normalized(axis))) > ON_AXIS)) return [];
  return DIRECTIONS.map((direction) => cross(axis, direction))
    .filter((normal) => magnitude(normal) > 0)
    .map(normalized);
}

/** Closed shells in a part of a degenerate level give a density that is not round. */
function partlyFilled(reference: Solved): string | false {
  const spreads = equivalentDirections(reference.molecule).map((u) => spreadAlong(u, reference));
  return (
    Math.max(...spreads) - Math.min(...spreads) > ROUND &&
    'The Hartree-Fock density is not round, as when a degenerate level is partly filled (O2, a ' +
      'carbon atom). One closed shell describes that badly, and the ground state may be a triplet.'
  );
}

function unbound(reference: Solved): string | false {
  const highest = -ionizationPotential(reference);
  return (
    highest > 0 &&
    reference.molecule.pointCharges.length === 0 &&
    `The highest occupied orbital is not bound (${brief(highest)} hartree): only the basis holds ` +
      'its electrons. Check the charge; an anion needs diffuse functions.'
  );
}

/** The top of the barrier lies 1/√F from the last atom, where F·r has fallen by √F. */
function leak({ molecule, orbitalEnergies, occupied, position }: Solved): string | false {
  if (!molecule.field) return false;
  const { strength } = molecule.field;
  const lowestAtom = Math.min(...molecule.atoms.map((atom) => dot(strength, atom.position)));
  const isOutside = (p: number): boolean =>
    sum(position.map(({ data, columns }, k) => strength[k] * data[p * columns + p])) <
    lowestAtom - Math.sqrt(magnitude(strength));
  return (
    orbitalEnergies.some(
      (energy, p) => energy < orbitalEnergies[occupied - 1] + NEAR_LEVEL && isOutside(p),
    ) &&
    "The static field draws electrons out of the molecule, into the basis's most diffuse functions. " +
      'Lower target.electricField, or take fewer diffuse functions.'
  );
}

export function referenceWarnings(reference: Solved): string[] {
  return [dependence, leak, instability, partlyFilled, unbound].flatMap(
    (warning) => warning(reference) || [],
  );
}
