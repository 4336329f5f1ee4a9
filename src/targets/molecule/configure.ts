/** What every molecular method makes of its run file first. */
import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { solveHartreeFock } from '../../electronic/scf/hartree-fock.js';
import { functionCount } from '../../electronic/gaussian/molecule.js';
import {
  type Reference,
  referenceResults,
  type ReferenceResults,
} from '../../electronic/scf/reference.js';
import {
  REFERENCE_KIND,
  referenceRecord,
  restoreReference,
} from '../../electronic/scf/reference-record.js';
import {
  type MolecularTarget,
  type Thresholds,
  THRESHOLDS,
} from '../../electronic/scf/settings.js';
import { cachedRecord } from '../../io/cache.js';
import { fcidumpText } from './fcidump.js';
import { moldenText } from './molden.js';
import { FCIDUMP_FILE, MOLDEN_FILE } from './files.js';
import { choice, expecting, flag, integer, number, section } from '../../io/run-file/fields.js';
import { within } from '../../io/run-file/validate.js';
import type { States, StationaryContext } from '../../contracts/method.js';
import { MOST_DUMPED_ORBITALS } from './limits.js';
import { moleculeTargetSchema } from './schema.js';
import { resolveMoleculeTarget } from './target.js';

const EXPORTS = ['molden', 'fcidump'] as const;
type Export = (typeof EXPORTS)[number];

export const moleculeKeys = {
  target: moleculeTargetSchema,
  export: z
    .array(choice(EXPORTS), expecting('a list such as [molden, fcidump]'))
    .optional()
    .describe('What attoprop states writes besides its summary. Default: [molden].'),
};

function threshold(least: number, most: number): z.ZodType<number, string | number> {
  return number(
    `a number from ${brief(least)} to ${most}`,
    (value) => value >= least && value <= most,
  );
}

const hartreeFockSchema = section(
  {
    cholesky: threshold(1e-14, 0.01).describe(
      'The largest error of a repulsion integral between basis functions, in hartree.',
    ),
    gradient: threshold(1e-13, 0.01).describe(
      'The iterations stop when no element of FD − DF exceeds this, in hartree.',
    ),
    linearDependence: threshold(1e-12, 0.1).describe(
      'Eigenvectors of the overlap below this are left out of the basis. Default: 1e-7.',
    ),
    maxIterations: integer(1, 10_000).describe(
      'After so many the run stops with an error. Default: 400.',
    ),
  },
  '{ maxIterations: 1000 }',
).partial();

export const moleculeNumericsKeys = {
  symmetry: flag().optional().describe('Whether to use the point group. Default: true.'),
  hartreeFock: hartreeFockSchema
    .optional()
    .describe('The thresholds of the integrals and orbitals; see integrals.md#settings.'),
};

type MoleculeFile = z.output<z.ZodObject<typeof moleculeKeys>> & {
  readonly numerics?: z.output<z.ZodObject<typeof moleculeNumericsKeys>>;
};

export interface MoleculeConfiguration {
  readonly target: MolecularTarget;
  readonly thresholds: Thresholds;
  /** Equal for equal targets and thresholds. */
  readonly key: string;
  readonly filled: {
    readonly target: object;
    readonly export: readonly Export[];
    readonly numerics: { readonly symmetry: boolean; readonly hartreeFock: Thresholds };
  };
  readonly attachments: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  /** From the cache, if it is there. */
  readonly reference: (kernels: Backend) => Reference;
  /** What `attoprop states` shows of it, with all warnings so far. */
  readonly states: (reference: Reference) => States & { readonly results: ReferenceResults };
}

/** Orbitals nearer than this, in hartree, can mix freely, as those of one level do. */
const DEGENERATE = 1e-6;

function findReference(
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
  if (
    frozenCore === 0 ||
    coresFirst ||
    energies[frozenCore] - energies[frozenCore - 1] > DEGENERATE
  )
    return reference;
  throw new InputError(
    `orbitals ${frozenCore} and ${frozenCore + 1} have the same energy, so it is not defined which is frozen`,
    'Freeze all of a degenerate level, or none of it.',
    { key: ['target', 'frozenCore'] },
  );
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

function exportedFiles(
  exports: readonly Export[],
  reference: Reference,
  { placement, frozenCore }: MolecularTarget,
): States['files'] {
  return {
    ...(exports.includes('molden') && { [MOLDEN_FILE]: moldenText(reference, placement) }),
    ...(exports.includes('fcidump') && { [FCIDUMP_FILE]: fcidumpText(reference, frozenCore) }),
  };
}

/**
 * It is quick, and solves nothing yet.
 *
 * @param directions those of the light, in the user's frame.
 */
export function configureMolecule(
  file: MoleculeFile,
  { source, accuracy }: StationaryContext,
  directions: readonly Vector3[],
): MoleculeConfiguration {
  const { symmetry = true, hartreeFock } = file.numerics ?? {};
  const { target, filled, attachments, warnings } = within(['target'], () =>
    resolveMoleculeTarget(file.target, {
      directory: source.directory,
      directions,
      symmetry,
      accuracy,
    }),
  );
  const thresholds = { ...THRESHOLDS[accuracy], ...hartreeFock };
  const exports = file.export ?? ['molden'];
  if (exports.includes('fcidump')) assertDumpFits(target);
  return {
    ...{ target, thresholds, attachments, warnings },
    key: JSON.stringify([target, thresholds]),
    filled: { target: filled, export: exports, numerics: { symmetry, hartreeFock: thresholds } },
    reference: (kernels) => findReference(target, thresholds, kernels),
    states: (reference) => {
      const results = referenceResults(reference, target.placement);
      const orbital = Object.entries(results.orbitalEnergies).map(([label, energy], p) => ({
        name: p < reference.occupied ? `${label} (occupied)` : label,
        energy,
      }));
      return {
        results,
        listings: { orbital },
        files: exportedFiles(exports, reference, target),
        warnings: [...warnings, ...reference.warnings],
      };
    },
  };
}
