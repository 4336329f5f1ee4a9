import type { FileOf, States, StatesConfiguration, StatesContext } from '../../contracts/method.js';
import { refuse } from '../../core/errors.js';
import { brief, rounded } from '../../core/numbers.js';
import { groundResults } from '../../electronic/atom/ground-state.js';
import {
  type ActiveAtom,
  closedShellListings,
  resolveClosedShell,
} from '../../targets/atom/closed-shell.js';
import { assertSoundGrid, gridShortfalls } from './checks.js';
import { cisLevels, levelGrid, mostChannels, reachFor } from './levels.js';
import { coreRadius, createGrid, TdcisModel, pointsWithin } from './model.js';
import { usualZeta } from './numerics.js';
import { resolveTdcisOverrides, type tdcisKeys } from './schema.js';
import type { TdcisNumerics } from './settings.js';

/** The error allowed to the orbitals' tails and energies. */
const TOLERANCE = 1e-5;
/** The levels' matrices are dense, with a block of this many rows for each configuration. */
const MOST_POINTS = 1200;
/** The rows of one matrix. At this size it takes 0.5 GB, and its eigensolver several times as much. */
const MOST_ROWS = 8000;

function statesOf(
  target: ActiveAtom,
  { coupling, grid }: Pick<TdcisNumerics, 'coupling' | 'grid'>,
  reach: number,
  count?: number,
): States {
  const model = new TdcisModel(target, coupling, createGrid(grid), TOLERANCE);
  const { levels: all, polarizability } = cisLevels(model, reach);
  const members = all
    .flatMap((level) => Array.from({ length: level.degeneracy }, () => level))
    .slice(0, count);
  const levels = [...new Set(members)];
  const excitations = members.map(({ energy, strength, degeneracy, term }) => ({
    energy,
    strength: strength / degeneracy,
    irrep: term,
  }));
  const tooFew = `Only ${members.length} of the ${count} states lie below the ionization threshold.`;
  return {
    results: {
      ...groundResults(target),
      polarizability: { zz: polarizability },
      levels,
      excitations,
    },
    listings: closedShellListings(target, {
      level: levels.map(({ configuration, term, energy, strength }) => ({
        name: `${configuration} ${term}`,
        energy,
        strength,
      })),
    }),
    warnings: members.length < (count ?? 0) ? [tooFew] : [],
    shortfalls: gridShortfalls(model, { grid, tolerance: TOLERANCE }),
  };
}

export function configureTdcisStates(
  file: FileOf<typeof tdcisKeys>,
  { accuracy }: StatesContext,
): StatesConfiguration {
  const { states } = file;
  const { target, filled } = resolveClosedShell(file.target);
  const { coupling = 'full', grid: given = {} } = resolveTdcisOverrides(file.numerics);
  const reach = reachFor(target, coupling, states?.valence);
  const chosen = levelGrid(target, reach, accuracy);
  // The box must hold the levels that are listed, whatever a run would take.
  const box = Math.max(chosen.box, rounded(coreRadius(target, TOLERANCE)));
  const { points, zeta = usualZeta(box) } = given;
  const grid = points ? { points, zeta, box } : { ...chosen, ...given, box };
  assertSoundGrid(grid, target);
  const size = pointsWithin(grid, box);
  if (size > MOST_POINTS) {
    refuse(
      'numerics.grid',
      `about ${brief(size)} points are too many for the levels, which take up to ${MOST_POINTS}`,
      'Leave it out: add --set numerics.grid=null.',
    );
  }
  const rows = size * mostChannels(target, coupling, reach);
  if (rows > MOST_ROWS) {
    refuse(
      states ? 'states.valence' : 'target.active',
      `the levels would need a dense matrix of about ${brief(rows)} rows, where it may have ${MOST_ROWS}`,
      'Ask for fewer states or active shells, or leave numerics out.',
    );
  }
  return {
    solve: () => statesOf(target, { coupling, grid }, reach, states?.valence),
    filled: { target: filled, accuracy, ...(states && { states }), numerics: { coupling, grid } },
  };
}
