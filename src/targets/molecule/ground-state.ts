/** A molecule's RHF ground state, and what `attoprop states` shows and writes of it. */
import type { States } from '../../contracts/method.js';
import { InputError } from '../../core/errors.js';
import { solveHartreeFock } from '../../electronic/scf/hartree-fock.js';
import {
  REFERENCE_KIND,
  referenceRecord,
  restoreReference,
} from '../../electronic/scf/reference-record.js';
import {
  type Reference,
  referenceResults,
  type ReferenceResults,
} from '../../electronic/scf/reference.js';
import type { MolecularTarget, Thresholds } from '../../electronic/scf/settings.js';
import { cachedRecord } from '../../io/cache.js';
import type { Backend } from '../../kernels/backend.js';
import { FCIDUMP_FILE, fcidumpText } from './fcidump.js';
import { MOLDEN_FILE, moldenText } from './molden.js';

/** Orbitals nearer than this, in hartree, can mix freely, as those of one level do. */
const DEGENERATE = 1e-6;

/** Solves for the determinant, unless the cache has it. */
export function findReference(
  target: MolecularTarget,
  thresholds: Thresholds,
  kernels: Backend,
): Reference {
  const { molecule, group, frozenCore, occupation, coresFirst } = target;
  const request = { molecule, group, occupation, coresFirst };
  const key = JSON.stringify([request, thresholds, kernels.backend]);
  const record = cachedRecord(REFERENCE_KIND, key, () =>
    referenceRecord(solveHartreeFock(request, thresholds, kernels)),
  );
  const reference = restoreReference({ molecule, group }, record);
  const energies = reference.orbitalEnergies;
  const splitsLevel =
    frozenCore > 0 && energies[frozenCore] - energies[frozenCore - 1] <= DEGENERATE;
  if (coresFirst || !splitsLevel) return reference;
  throw new InputError(
    `orbitals ${frozenCore} and ${frozenCore + 1} have the same energy, so it is not defined which is frozen`,
    'Freeze all of a degenerate level, or none of it.',
    { key: ['target', 'frozenCore'] },
  );
}

export function referenceStates(
  reference: Reference,
  { placement, frozenCore }: MolecularTarget,
  exports: readonly string[],
): States & { readonly results: ReferenceResults } {
  const results = referenceResults(reference, placement);
  const orbital = Object.entries(results.orbitalEnergies).map(([label, energy], p) => ({
    name: p < reference.occupied ? `${label} (occupied)` : label,
    energy,
  }));
  const files = {
    ...(exports.includes('molden') && { [MOLDEN_FILE]: moldenText(reference, placement) }),
    ...(exports.includes('fcidump') && { [FCIDUMP_FILE]: fcidumpText(reference, frozenCore) }),
  };
  return { results, listings: { orbital }, files };
}
