import type { Command } from 'commander';
import type { RunFlags } from './flags.js';

/** Adds `states` and `converge`. */
export function addConvergeCommand(
  runFileCommand: (name: string, description: string) => Command,
): void {
  runFileCommand('states', 'find the field-free states of the target').action(
    async (file: string, flags: RunFlags) =>
      (await import('./states.js')).statesCommand(file, flags),
  );
  runFileCommand(
    'converge',
    'refine each numerical parameter, and show how far the results move',
  ).action(async (file: string, flags: RunFlags) =>
    (await import('./converge.js')).convergeCommand(file, flags),
  );
}
