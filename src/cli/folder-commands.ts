/** The commands that work on a folder of results. All that is heavy loads when one is called. */
import type { Command } from 'commander';
import type { AttosecondOptions } from '../analysis/attosecond/index.js';
import type { CompareOptions } from '../analysis/compare/index.js';
import type { RabbitOptions } from '../analysis/rabbit/index.js';
import { WINDOWS } from '../contracts/run-context.js';
import type { AnalysisFlags, OutputFlags, SpectrumFlags } from './flags.js';

export const QUIET = 'print nothing but warnings and errors';
const FOLDER = 'the folder of a run or a scan';
const FILTER = 'a table of transmission against energy or wavelength';

/** For an option that may be given more than once. */
export function gather(next: string, all: string[] = []): string[] {
  return [...all, next];
}

function addStoredCommands(program: Command): void {
  program
    .command('spectrum')
    .description('make the spectra again from the stored series, with another window or damping')
    .argument('<dir>', FOLDER)
    .option('--window <name>', `one of ${WINDOWS.join(', ')}`)
    .option('--damping <value>', 'a half width such as "0.1 eV", or a decay time such as "10 fs"')
    .option('--pade', 'continue the dipole beyond the run, for sharper absorption lines')
    .option('--gabor', 'add the time-frequency map')
    .option(
      '--set <path=value>',
      'change a key under spectrum, such as "spectrum.maxEnergy=80 eV"',
      gather,
    )
    .option('--out <dir>', 'work on a copy of the results there, and leave <dir> as it is')
    .option('--force', 'keep no copy of the spectra that are replaced; replace results in --out')
    .option('--no-report', 'draw no pictures')
    .option('--quiet', QUIET)
    .action(async (directory: string, flags: SpectrumFlags) =>
      (await import('./spectrum.js')).spectrumCommand(directory, flags),
    );

  program
    .command('report')
    .description('draw report.html and plots/*.svg from stored results')
    .argument('<dir>', FOLDER)
    .option('--out <dir>', 'the folder for the pictures (default: <dir>)')
    .option('--force', 'replace a report in --out')
    .option('--quiet', QUIET)
    .action(async (directory: string, flags: OutputFlags) =>
      (await import('./report.js')).reportCommand(directory, flags),
    );
}

function withOutput(command: Command): Command {
  return command
    .option('--out <dir>', 'the folder for its tables and pictures (default: <dir>)')
    .option('--force', 'replace those in --out')
    .option('--no-report', 'draw no pictures')
    .option('--quiet', QUIET);
}

function addAnalysisCommands(program: Command): void {
  withOutput(
    program
      .command('compare')
      .description('fit and overlay a measured spectrum; with a scan, find the best intensity')
      .argument('<dir>', FOLDER)
      .argument('<measured>', 'a table of the signal against eV, nm or harmonic order')
      .option('--unit <name>', 'the unit of its axis, if it has no header: eV, nm, order, ...')
      .option('--columns <list>', 'its columns of axis, signal and perhaps error, such as 1,3')
      .option('--spectrum <name>', 'hhg, coherent, photoelectrons, detector or absorption')
      .option('--resolution <width>', 'the spectrometer\'s line width: "0.3 eV", "0.1 nm" or 1%')
      .option('--filter <file>', FILTER)
      .option('--from <place>', 'where the fit starts, such as "20 eV"')
      .option('--to <place>', 'where it ends')
      .option('--background', 'fit a constant background too')
      .option('--photons', 'the signal counts photons, and not their energy')
      .option('--no-jacobian', 'the signal is for each eV already, whatever its axis')
      .option('--fit <path>', 'the scanned key to fit (default: an intensity)'),
  ).action(async (directory: string, file: string, flags: AnalysisFlags & CompareOptions) => {
    const { compare } = await import('../analysis/compare/index.js');
    await (
      await import('./analyse.js')
    ).analyseCommand('compare', directory, flags, (options) => compare(directory, file, options), [
      file,
      flags.filter,
    ]);
  });

  withOutput(
    program
      .command('rabbit')
      .description('find the phases and delays of the sidebands in a delay scan')
      .argument('<dir>', 'the folder of the scan')
      .option('--detector', 'take the electrons that go towards the detector, and not all')
      .option('--from <order>', 'the lowest harmonic to use')
      .option('--to <order>', 'the highest'),
  ).action(async (directory: string, flags: AnalysisFlags & RabbitOptions) => {
    const { rabbit } = await import('../analysis/rabbit/index.js');
    await (
      await import('./analyse.js')
    ).analyseCommand('rabbit', directory, flags, (options) => rabbit(directory, options));
  });

  withOutput(
    program
      .command('attosecond')
      .description('find the attosecond pulse that a band of harmonics makes')
      .argument('<dir>', FOLDER)
      .option(
        '--from <place>',
        'the lowest harmonic order, or such as "30 eV" (default: mid-plateau)',
      )
      .option('--to <place>', 'the highest')
      .option('--filter <file>', FILTER),
  ).action(async (directory: string, flags: AnalysisFlags & AttosecondOptions) => {
    const { attosecond } = await import('../analysis/attosecond/index.js');
    await (
      await import('./analyse.js')
    ).analyseCommand('attosecond', directory, flags, (options) => attosecond(directory, options), [
      flags.filter,
    ]);
  });
}

export function addFolderCommands(program: Command): void {
  addStoredCommands(program);
  addAnalysisCommands(program);
}
