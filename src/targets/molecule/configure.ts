/** What every molecular method makes of its run file first. */
import type { States, StationaryContext } from '../../contracts/method.js';
import { InputError } from '../../core/errors.js';
import type { Vector3 } from '../../core/vector.js';
import { functionCount } from '../../electronic/gaussian/molecule.js';
import type { Reference, ReferenceResults } from '../../electronic/scf/reference.js';
import {
  type MolecularTarget,
  type Thresholds,
  THRESHOLDS,
} from '../../electronic/scf/settings.js';
import { within } from '../../io/run-file/validate.js';
import type { Backend } from '../../kernels/backend.js';
import { findReference, referenceStates } from './ground-state.js';
import { MOST_DUMPED_ORBITALS } from './read/limits.js';
import { resolveMoleculeTarget } from './read/target.js';
import type { MoleculeFile } from './schema.js';

export interface MoleculeConfiguration {
  readonly target: MolecularTarget;
  readonly thresholds: Thresholds;
  /** Equal for equal targets and thresholds. */
  readonly key: string;
  readonly filled: {
    readonly target: object;
    readonly export: readonly string[];
    readonly numerics: { readonly symmetry: boolean; readonly hartreeFock: Thresholds };
  };
  readonly attachments: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly reference: (kernels: Backend) => Reference;
  /** What `attoprop states` shows of the reference, with all warnings so far. */
  readonly states: (reference: Reference) => States & { readonly results: ReferenceResults };
}

function assertDumpFits({ molecule, frozenCore }: MolecularTarget): void {
  const orbitals = functionCount(molecule.shells) - frozenCore;
  if (orbitals <= MOST_DUMPED_ORBITALS) return;
  throw new InputError(
    `the FCIDUMP of ${orbitals} orbitals would be too large: the limit is ${MOST_DUMPED_ORBITALS}`,
    'Take a smaller basis, or leave fcidump out.',
    { key: ['export'] },
  );
}

/**
 * Reads and checks the molecule, and solves nothing yet.
 *
 * @param directions the light's, in the user's frame.
 */
export function configureMolecule(
  file: MoleculeFile,
  { source, accuracy }: StationaryContext,
  directions: readonly Vector3[],
): MoleculeConfiguration {
  const { symmetry = true, hartreeFock } = file.numerics ?? {};
  const context = { directory: source.directory, directions, symmetry, accuracy };
  const { target, filled, attachments, warnings } = within(['target'], () =>
    resolveMoleculeTarget(file.target, context),
  );
  const thresholds = { ...THRESHOLDS[accuracy], ...hartreeFock };
  const exports = file.export ?? ['molden'];
  if (exports.includes('fcidump')) assertDumpFits(target);
  return {
    target,
    thresholds,
    attachments,
    warnings,
    key: JSON.stringify([target, thresholds]),
    filled: { target: filled, export: exports, numerics: { symmetry, hartreeFock: thresholds } },
    reference: (kernels) => findReference(target, thresholds, kernels),
    states: (reference) => ({
      ...referenceStates(reference, target, exports),
      warnings: [...warnings, ...reference.warnings],
    }),
  };
}
