#!/usr/bin/env node
/** The command line. Each command is imported when it is called, so that the others start quickly. */
import { Command, InvalidArgumentError, Option } from 'commander';
import { VERSION } from '../core/package.js';
import { exitCodeFor } from './exit.js';
import type { InputFlags, RunFlags } from './flags.js';

function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

const program = new Command('attoprop')
  .description('Atoms and molecules in strong and attosecond laser pulses')
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError('(attoprop --help lists the commands and options)');

/** A command that takes a run file. All take the same options, so one line serves for each. */
function runFileCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', 'a run file, in YAML or JSON')
    .option(
      '--set <path=value>',
      'override a key, such as "pulses.0.intensity=2e14 W/cm2"',
      (next, all: string[] = []) => [...all, next],
    )
    .option('--out <dir>', "the folder for the results (default: outputs/<file's name>)")
    .option('--force', 'replace earlier results')
    .addOption(
      new Option('--resume', 'go on from the checkpoint; in a scan, run what is missing').conflicts(
        'force',
      ),
    )
    .option('--threads <n>', 'the most threads to use', positiveInteger)
    .addOption(
      new Option('--device <name>', 'the kernels to use')
        .choices(['auto', 'native', 'portable', 'opencl'])
        .default('auto'),
    )
    .option('--no-report', 'draw no pictures')
    .option('--quiet', 'print nothing but warnings and errors');
}

runFileCommand('run', 'run a calculation').action(async (file: string, flags: RunFlags) =>
  (await import('./run.js')).runCommand(file, flags),
);

runFileCommand('check', 'validate a run file, and show what running it would involve').action(
  async (file: string, flags: InputFlags) => (await import('./check.js')).checkCommand(file, flags),
);

program
  .command('init')
  .description('copy an example run file here')
  .argument('[example]', 'its name', 'hydrogen-hhg')
  .option('--list', 'list the examples')
  .option('--force', 'replace a file of the same name')
  .action(async (example: string, flags: { list?: boolean; force?: boolean }) =>
    (await import('./init.js')).initCommand(example, flags),
  );

program
  .command('doctor')
  .description('show what this machine offers, and test the kernels')
  .action(async () => (await import('./doctor.js')).doctorCommand());

// A reader that goes away, as `head` does, is no reason to stop a calculation.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
