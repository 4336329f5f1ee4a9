/** What the coupled-cluster methods read alike: the molecule, the level, and its ground state. */
import type * as z from 'zod';
import type { States, StationaryContext } from '../../contracts/method.js';
import type { Accuracy } from '../../contracts/plan.js';
import type { Vector3 } from '../../core/vector.js';
import { LEVELS } from '../../electronic/cc/equations.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import {
  type ClusterResults,
  type ClusterTarget,
  groundResults,
} from '../../electronic/cc/target.js';
import { choice } from '../../io/run-file/fields.js';
import { configureMolecule, type MoleculeConfiguration } from './configure.js';
import { type MoleculeFile, moleculeNumericsKeys } from './schema.js';

export const clusterNumericsKeys = {
  level: choice(LEVELS).optional().describe('The excitations in the cluster. Default: ccsd.'),
  ...moleculeNumericsKeys,
};

type ClusterFile = MoleculeFile & {
  readonly numerics?: z.output<z.ZodObject<typeof clusterNumericsKeys>>;
};

export interface ClusterConfiguration extends Pick<
  MoleculeConfiguration,
  'filled' | 'attachments' | 'warnings'
> {
  readonly cluster: ClusterTarget;
  /** What `attoprop states` shows of the ground state, with all warnings so far. */
  readonly states: (ground: GroundState) => States & { readonly results: ClusterResults };
}

/** What is left of the residual rings like an excitation, so it is kept far below a weak probe's. */
const RESIDUALS: Record<Accuracy, number> = { draft: 1e-9, normal: 1e-10, tight: 1e-11 };

/** Reads the molecule, and solves nothing yet. @param directions those of the light, in the user's frame. */
export function configureCluster(
  file: ClusterFile,
  context: StationaryContext,
  directions: readonly Vector3[],
): ClusterConfiguration {
  const molecule = configureMolecule(file, context, directions);
  const { target, thresholds, reference, filled, attachments, warnings } = molecule;
  const level = file.numerics?.level ?? 'ccsd';
  const residual = RESIDUALS[context.accuracy];
  const key = JSON.stringify([molecule.key, level, residual]);
  const cluster = { target, thresholds, level, residual, key, reference };
  const numerics = { level, ...filled.numerics };
  return {
    cluster,
    attachments,
    warnings,
    filled: { ...filled, numerics },
    states(ground) {
      const { warnings: earlier = [], ...states } = molecule.states(ground.model.reference);
      const results = groundResults(cluster, ground);
      return { ...states, results, warnings: [...earlier, ...ground.warnings] };
    },
  };
}
