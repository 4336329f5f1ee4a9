import { coreCharge } from '../../electronic/radial/potential.js';
import { GridAtom } from '../../electronic/atom/grid-atom.js';
import { boundStateGrid } from '../../targets/atom/grid.js';
import { highestShell } from '../../targets/atom/levels.js';
import { tableShortfalls } from './table-check.js';
import { assertSoundGrid } from './validity.js';
import { within } from '../../io/run-file/validate.js';
import type { StatesConfiguration, StatesContext } from '../../contracts/method.js';
import { fieldFreeStates, magneticStates } from '../../targets/atom/states.js';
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
  const grid = boundStateGrid(
    target.potential,
    accuracy,
    // The steps of that integrator's grid mean something else.
    file.numerics?.integrator === 'exponential'
      ? {}
      : resolveSaeOverrides(file.numerics ?? {}, source.directory),
    target.magneticField,
  );
  assertSoundGrid(grid, coreCharge(target.potential));
  return {
    solve() {
      const atom = new GridAtom(target.potential, grid);
      const states = target.magneticField
        ? magneticStates(target, grid, rydberg)
        : fieldFreeStates(target, atom, rydberg);
      const shortfalls = tableShortfalls({ target, accuracy, steps: grid }, atom);
      return { ...withThreshold(states, resolved), shortfalls };
    },
    filled: { target: filled, accuracy, rydberg, numerics: { grid } },
    attachments,
  };
}
