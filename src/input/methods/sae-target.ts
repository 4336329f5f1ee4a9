import type { z } from 'zod';
import { parseShell, shellLabel } from '../../atom/bound-states.js';
import { parseSpecies, speciesName } from '../../atom/elements.js';
import { coulombPotential } from '../../atom/potential.js';
import { InputError } from '../../core/errors.js';
import type { SaeTarget } from '../../methods/sae/settings.js';
import { converted, integer, section } from '../fields.js';

const HIGHEST_N = 100;
const ATOM = 'an atom or ion, such as H, He+ or Li2+';
const STATE = 'a state, such as 1s or 3p';

export const saeTargetSchema = section(
  {
    atom: converted(ATOM, (input) => {
      const species = parseSpecies(String(input));
      if (species) return species;
      throw new InputError(
        `"${input}" is not an element from H to Xe with a charge`,
        `Give ${ATOM}.`,
      );
    }).describe('The atom or ion, such as H or He+.'),
    state: converted(STATE, (input) => {
      const shell = parseShell(String(input));
      if (shell && shell.l < shell.n && shell.n <= HIGHEST_N) return shell;
      throw new InputError(
        `there is no state "${input}"`,
        `Give ${STATE}, with l below n and n up to ${HIGHEST_N}.`,
      );
    })
      .optional()
      .describe('The initial state, such as 2p. Default: the ground state.'),
    m: integer(-HIGHEST_N, HIGHEST_N)
      .optional()
      .describe('Its magnetic quantum number about z. Default: 0.'),
  },
  '{ atom: H }',
);

export function resolveSaeTarget({
  atom,
  state = { n: 1, l: 0 },
  m = 0,
}: z.output<typeof saeTargetSchema>): { target: SaeTarget; filled: object } {
  if (atom.charge !== atom.atomicNumber - 1) {
    const ion = speciesName({ ...atom, charge: atom.atomicNumber - 1 });
    throw new InputError(
      `${speciesName(atom)} does not have exactly one electron`,
      `Use a hydrogen-like ion, such as ${ion}.`,
      { key: ['atom'] },
    );
  }
  if (Math.abs(m) > state.l) {
    throw new InputError(
      `${shellLabel(state)} has no m = ${m}`,
      `Give an m from ${-state.l} to ${state.l}, or another state.`,
      { key: ['m'] },
    );
  }
  return {
    target: {
      potential: coulombPotential(atom.atomicNumber),
      state: { ...state, m },
      ionizationPotential: (atom.atomicNumber / state.n) ** 2 / 2,
    },
    filled: { atom: speciesName(atom), state: shellLabel(state), m },
  };
}
