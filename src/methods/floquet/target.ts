/** The targets of `sae`, as far as they have a quasienergy. */
import { InputError } from '../../core/errors.js';
import type { FloquetTarget } from './settings.js';
import { isStatic } from './wave.js';
import {
  bindingEnergies,
  type InitialTerm,
  type OneElectronAtom,
} from '../../targets/atom/levels.js';
import type { FloquetPulse } from './pulse-schema.js';

/** Up to this magnetic field, the contour damps a freed electron before it has turned round. */
const STRONGEST_WITH_LIGHT = 0.01;

export function stateOf(
  { potential, magneticField }: OneElectronAtom,
  { n, l, m, binding }: Pick<InitialTerm, 'n' | 'l' | 'm' | 'binding'>,
): FloquetTarget {
  return {
    potential,
    magneticField,
    shell: { n, l },
    m,
    binding,
    bindingsOf: (shells) => bindingEnergies(potential, shells),
  };
}

export function floquetTarget(
  target: OneElectronAtom,
  { polarization, wave }: FloquetPulse,
): FloquetTarget {
  const { terms, averaged } = target;
  if (!isStatic(wave) && Math.abs(target.magneticField) > STRONGEST_WITH_LIGHT) {
    throw new InputError(
      `in light, the method floquet takes magnetic fields only up to ${STRONGEST_WITH_LIGHT} a.u.: a stronger one is too strong for the partial waves of the freed electron`,
      'Lower it, or use method: sae.',
      { key: ['target', 'magneticField'] },
    );
  }
  if (terms.length > 1) {
    throw new InputError(
      'a superposition has no one quasienergy',
      'Give one state, scan target.state, or use method: sae.',
      { key: ['target', 'state'] },
    );
  }
  if (
    ((terms[0].l > 0 && !averaged) || target.magneticField) &&
    Math.hypot(polarization[0], polarization[1]) > 1e-9
  ) {
    throw new InputError(
      'm is counted about z, and only a field along z keeps it',
      `Leave out polarization, or use ${target.magneticField ? 'method: sae' : 'target.m: all'}.`,
      {
        key: ['pulses', 0, 'polarization'],
      },
    );
  }
  return stateOf(target, terms[0]);
}
