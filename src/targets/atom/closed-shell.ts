/** A closed-shell atom as a target. */
import * as z from 'zod';
import type { FieldFree, Threshold } from '../../contracts/plan.js';
import { InputError, refuse } from '../../core/errors.js';
import {
  closedShells,
  type Hole,
  holeLabel,
  holesOf,
  isSameShell,
} from '../../electronic/atom/configuration.js';
import { parseSpecies, speciesName } from '../../electronic/atom/elements.js';
import {
  bindingOf,
  type ClosedShellAtom,
  exactGround,
  leastBinding,
} from '../../electronic/atom/ground-state.js';
import { parseShell, type Shell, shellLabel } from '../../electronic/radial/bound-states.js';
import { converted, expecting, integer, quantity, section } from '../../io/run-file/fields.js';
import type { Laser } from '../../pulse/laser.js';
import { fieldScales } from '../../pulse/strong-field.js';
import { thresholdListing, thresholdOf } from './threshold.js';

/** The atom, and the orbitals from which an electron may be excited. */
export interface ActiveAtom extends ClosedShellAtom {
  readonly holes: readonly Hole[];
}

const ATOM = 'a closed-shell atom or ion, such as He, Ar or Na+';
const ACTIVE = 'a shell such as 3p, or one m of it such as 3p0, 3p+1, or 3p1 for both signs';

function closedShellAtom(name: string): ClosedShellAtom {
  const species = parseSpecies(name);
  if (!species || species.charge >= species.atomicNumber)
    throw new InputError(
      `"${name}" is not an element from H to Xe with electrons`,
      `Give ${ATOM}.`,
    );
  if (species.charge < -1)
    throw new InputError(`${speciesName(species)} does not bind its electrons`, `Give ${ATOM}.`);
  const shells = closedShells(species);
  if (shells) return { species, shells };
  throw new InputError(
    `${speciesName(species)} has an open shell, and this method starts from closed ones`,
    `Use method: sae for its outer electron, or give ${ATOM}.`,
  );
}

/** The holes that one entry of `active` names. */
function holesNamed(name: string): Hole[] {
  const [, label = '', sign, size] = /^(\d+[a-z])(?:_?([+±-]?)(\d))?$/i.exec(name.trim()) ?? [];
  const shell = parseShell(label);
  if (!shell || shell.l >= shell.n)
    throw new InputError(`there is no shell "${name}"`, `Give ${ACTIVE}.`);
  const holes = holesOf(shell).filter(
    ({ m }) =>
      size === undefined ||
      (sign === '+' || sign === '-' ? m === Number(sign + size) : Math.abs(m) === Number(size)),
  );
  if (holes.length > 0) return holes;
  throw new InputError(
    `${shellLabel(shell)} has no m = ${sign}${size}`,
    `Give an m from ${-shell.l} to ${shell.l}.`,
  );
}

const entry = converted(ACTIVE, (input) => holesNamed(String(input)));
const LIST = 'a list of shells, such as [3s, 3p] or [3p0]';

export const closedShellSchema = section(
  {
    atom: converted(ATOM, (input) => closedShellAtom(String(input))).describe(
      'The atom, which starts in its Hartree-Fock ground state: He, Be, Ne, Mg, Ar, Ca, Zn, Kr, Sr, Pd, Cd, Xe, or an ion such as Li+, Cu+ or Cl-.',
    ),
    active: z
      .union([z.array(entry).min(1, expecting(LIST)), entry], expecting(LIST))
      .optional()
      .describe(
        "The shells, or single m of them about the polarization, that can be excited. Default: those bound by up to three times the outermost one's energy, and any that a photon reaches.",
      ),
  },
  '{ atom: Ar, active: [3s, 3p] }',
).describe('A closed-shell atom or ion, and which of its electrons may be excited.');

/** The keys of `numerics.grid` for FEDVR elements that widen from the nucleus outwards. */
export const elementKeys = {
  order: integer(4, 40).describe('The degree of the polynomials in each element.'),
  innerWidth: quantity('length').describe('The width of the element at the nucleus.'),
  outerWidth: quantity('length').describe('The width of the elements far from the nucleus.'),
};

function assertOccupied({ species, shells }: ClosedShellAtom, holes: readonly Hole[]): void {
  const empty = holes.find((hole) => !shells.some((shell) => isSameShell(shell, hole)));
  if (!empty) return;
  refuse(
    'target.active',
    `${shellLabel(empty)} is not occupied in ${speciesName(species)}`,
    `Choose among ${shells.map(shellLabel).join(', ')}. To start from an excited state, use method: sae with target.state.`,
  );
}

/** The shells bound by up to this many times the outermost one's energy share its response to any light. */
const VALENCE_DEPTH = 3;

/** @param laser decides which shells are active by default. */
export function resolveClosedShell(
  { atom, active }: z.output<typeof closedShellSchema>,
  laser?: Laser,
): { target: ActiveAtom; filled: object } {
  // By default the shells that respond to the light are active.
  const reached = laser ? 1.2 * fieldScales(laser).highestFrequency : 0;
  const responds = (shell: Shell): boolean =>
    bindingOf(atom, shell) <= Math.max(VALENCE_DEPTH * leastBinding(atom), reached);
  const named = active?.flat() ?? atom.shells.filter(responds).flatMap(holesOf);
  assertOccupied(atom, named);
  const isNamed = (hole: Hole): boolean =>
    named.some((other) => holeLabel(other) === holeLabel(hole));
  const names = atom.shells.flatMap((shell) =>
    holesOf(shell).every(isNamed)
      ? [shellLabel(shell)]
      : holesOf(shell).filter(isNamed).map(holeLabel),
  );
  return {
    target: { ...atom, holes: atom.shells.flatMap(holesOf).filter(isNamed) },
    filled: { atom: speciesName(atom.species), active: names },
  };
}

export function closedShellThreshold(atom: ClosedShellAtom): Threshold | undefined {
  return thresholdOf(atom.species, leastBinding(atom));
}

/** For `attoprop states`: the orbitals, then the `excited` states, and the threshold. */
export function closedShellListings(
  atom: ClosedShellAtom,
  excited: FieldFree['listings'],
): FieldFree['listings'] {
  const { orbitals } = exactGround(atom);
  return {
    orbital: orbitals.map((orbital) => ({ name: shellLabel(orbital), energy: orbital.energy })),
    ...excited,
    ...thresholdListing(closedShellThreshold(atom)),
  };
}
