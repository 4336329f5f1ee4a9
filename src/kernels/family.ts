/** Kernels come in families, so that a run compiles and loads only those that its method needs. */
import { InputError, messageOf } from '../core/errors.js';
import { remembered } from '../core/remembered.js';
import type { Backend } from './backend.js';
import { bindingsOf } from './native/addons.js';
import { familyNames } from './native/build.js';

function load(family: string): Readonly<Record<string, unknown>> {
  try {
    return bindingsOf(family);
  } catch (error) {
    throw new InputError(
      `the native ${family} kernels are not built yet, and ${messageOf(error)}`,
      'Or run attoprop doctor where there is a compiler, or use --device portable.',
    );
  }
}

/**
 * The function that gives a family's kernels on a backend.
 *
 * @param family its folder in native/, or the name of the method whose own it is.
 * @param wrap makes kernels of the functions that its kernels.cpp offers.
 */
export function defineFamily<Family>(
  family: string,
  portable: Family,
  wrap: (binding: never) => Family,
): (backend: Backend) => Family {
  const wrapped = new Map<string, Family>();
  return ({ backend, instructionSet = '' }) => {
    if (backend === 'portable') return portable;
    return remembered(wrapped, instructionSet, () => wrap(load(family)[instructionSet] as never));
  };
}

/** Fills the cache, for machines that share it and have no compiler. */
export function buildEveryFamily(): void {
  familyNames().forEach(load);
}
