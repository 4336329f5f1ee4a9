import { coreCharge } from '../../electronic/radial/potential.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { boundStateGrid } from '../../targets/atom/grid.js';
import { fieldFreeLevels, highestShell } from '../../targets/atom/levels.js';
import { resolvingGrid, tableShortfalls } from './table-check.js';
import { assertSoundGrid } from './validity.js';
import { within } from '../../io/run-file/validate.js';
import type { StatesConfiguration, StatesContext } from '../../contracts/method.js';
import { magneticStates } from '../../targets/atom/magnetic-states.js';
import { withThreshold } from '../../targets/atom/model-limits.js';
import type { SaeFile } from './schema.js';
import { resolveSaeOverrides } from './numerics-schema.js';
import { resolveSaeTarget } from '../../targets/atom/one-electron.js';

export function configureSaeStates(
  file: SaeFile,
  { source, accuracy }: StatesContext,
): StatesConfiguration {
  const resolved = within(['target'], () => resolveSaeTarget(file.target, source.directory));
  const { target, filled, attachments } = resolved;
  const rydberg = highestShell(target, file.rydberg);
  const chosen = boundStateGrid(
    target.potential,
    accuracy,
    // The steps of that integrator's grid mean something else.
    file.numerics?.integrator === 'exponential'
      ? {}
      : resolveSaeOverrides(file.numerics ?? {}, source.directory),
    target.magneticField,
  );
  assertSoundGrid(chosen, coreCharge(target.potential));
  const isFree = ['innerStep', 'outerStep'].every((key) =>
    source.leavesOut(['numerics', 'grid', key]),
  );
  const grid = isFree ? resolvingGrid({ target, accuracy }, chosen) : chosen;
  return {
    solve() {
      if (target.magneticField)
        return withThreshold(magneticStates(target, grid, rydberg), resolved);
      const atom = new GridAtom(target.potential, grid);
      const results = fieldFreeLevels(target, atom, rydberg);
      const state = Object.entries(results.levels).map(([name, energy]) => ({ name, energy }));
      const warnings = tableShortfalls({ target, accuracy, steps: grid }, atom).map(
        ({ finding, remedy }) => `${finding} ${remedy}`,
      );
      return withThreshold({ results, listings: { state }, warnings }, resolved);
    },
    filled: { target: filled, accuracy, rydberg, numerics: { grid } },
    attachments,
  };
}
