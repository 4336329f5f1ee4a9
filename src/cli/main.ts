/** The command line. Each command is imported when it is called, so that the others start quickly. */
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { VERSION } from '../core/package.js';
import { threadBudget } from '../core/threads.js';
import { useThreads } from '../kernels/native/addons.js';
import { cacheWarnings } from '../kernels/native/build.js';
import { exitCodeFor } from './exit.js';
import type { RunFlags } from './flags.js';
import { addFolderCommands, gather, QUIET } from './folder-commands.js';
import { warnUnlessTold, write } from './terminal.js';

function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

const program = new Command('attoprop')
  .description('Atoms and molecules in strong and attosecond laser pulses')
  .version(VERSION)
  .hook('preAction', (_, command) => useThreads(threadBudget(command.opts<RunFlags>().threads)))
  .hook('preAction', async (_, command) => {
    // A folder may hold the results of any method.
    if (command.registeredArguments.some((argument) => argument.name() === 'dir'))
      await (await import('../run/catalogue.js')).loadAll();
  })
  .hook('postAction', () => cacheWarnings().forEach(warnUnlessTold))
  .configureOutput({
    writeOut: (text) => write(process.stdout, text),
    writeErr: (text) => write(process.stderr, text),
  })
  .exitOverride()
  .showHelpAfterError('(attoprop --help lists the commands and options)');

/** A command that takes a run file. All take the same options, so one line serves for each. */
function runFileCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', 'a run file, in YAML or JSON')
    .option('--set <path=value>', 'override a key, such as "pulses.0.intensity=2e14 W/cm2"', gather)
    .option('--out <dir>', "the folder for the results (default: outputs/<file's name>)")
    .option('--force', 'replace earlier results')
    .addOption(
      new Option('--resume', 'go on from the checkpoint; in a scan, run what is missing').conflicts(
        'force',
      ),
    )
    .option('--slurm', 'submit to Slurm, as a job array, and return at once')
    .option('--threads <n>', 'the most threads to use', positiveInteger)
    .addOption(
      new Option('--device <name>', 'the kernels to use')
        .choices(['auto', 'native', 'portable', 'opencl'])
        .default('auto'),
    )
    .option('--no-report', 'draw no pictures')
    .option('--quiet', QUIET);
}

runFileCommand('run', 'run a calculation, or a whole scan').action(
  async (file: string, flags: RunFlags) => (await import('./run.js')).runCommand(file, flags),
);

runFileCommand('check', 'validate a run file, and show what running it would involve').action(
  async (file: string, flags: RunFlags) => (await import('./check.js')).checkCommand(file, flags),
);

/** Ignored, --slurm would leave a long calculation running on the login node. */
function refuseSlurm(command: Command): void {
  if (command.getOptionValue('slurm'))
    command.error('error: --slurm works with run only. Leave it out.');
}

runFileCommand('states', 'find the field-free states of the target')
  .hook('preAction', refuseSlurm)
  .action(async (file: string, flags: RunFlags) =>
    (await import('./states.js')).statesCommand(file, flags),
  );

runFileCommand('converge', 'refine each numerical parameter, and show how far the results move')
  .hook('preAction', refuseSlurm)
  .action(async (file: string, flags: RunFlags) =>
    (await import('./converge.js')).convergeCommand(file, flags),
  );

program
  .command('status')
  .description('show how far a run or a scan has got, here or on a cluster')
  .argument('<dir>', 'its folder')
  .action(async (directory: string) => (await import('./status.js')).statusCommand(directory));

program
  .command('slurm-job', { hidden: true })
  .description('what the scripts that --slurm submits call')
  .addArgument(new Argument('<role>').choices(['array', 'collect']))
  .argument('<dir>')
  .action(async (role: 'array' | 'collect', directory: string) =>
    (await import('./slurm.js')).slurmJobCommand(role, directory),
  );

addFolderCommands(program);

program
  .command('init')
  .description('copy an example run file here')
  .argument('[example]', 'its name', 'hydrogen-hhg')
  .option('--list', 'list the examples')
  .option('--force', 'set aside a file of the same name')
  .action(async (example: string, flags: { list?: boolean; force?: boolean }) =>
    (await import('./init.js')).initCommand(example, flags),
  );

program
  .command('doctor')
  .description('show what this machine offers, and test the kernels')
  .action(async () => (await import('./doctor.js')).doctorCommand());

program.parseAsync().catch((error: unknown) => (process.exitCode = exitCodeFor(error)));
