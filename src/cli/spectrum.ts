import { parseAssignment } from '../input/source.js';
import { removeReport } from '../output/report/files.js';
import { copyResults, isSameFolder } from '../run/stored-copy.js';
import { changedJob, replaceSpectra, type SpectrumChange } from '../run/stored-spectra.js';
import type { SpectrumFlags } from './stored.js';
import { print, warn } from './terminal.js';

function changeFrom(flags: SpectrumFlags): SpectrumChange {
  const named = (['window', 'damping'] as const).filter((name) => flags[name] !== undefined);
  const byPath = <T>(valueOf: (name: 'window' | 'damping') => T): Record<string, T> =>
    Object.fromEntries(named.map((name) => [`spectrum.${name}`, valueOf(name)]));
  return {
    set: {
      ...Object.fromEntries((flags.set ?? []).map(parseAssignment)),
      ...byPath((name) => flags[name]),
    },
    flags: byPath((name) => `--${name}`),
    add: flags.gabor ? ['gabor'] : [],
  };
}

export async function spectrumCommand(directory: string, flags: SpectrumFlags): Promise<void> {
  const { out = directory, force = false } = flags;
  const job = changedJob(directory, changeFrom(flags));
  const isInPlace = isSameFolder(directory, out);
  if (!isInPlace) copyResults(directory, out, force);
  job.warnings.forEach(warn);
  const keptIn = replaceSpectra(out, job, force || !isInPlace);
  removeReport(out);
  if (flags.report) await (await import('../run/report.js')).writeReport(out);
  if (flags.quiet) return;
  print(`The spectra are in ${out}`);
  if (keptIn) print(`Those that they replace are in ${keptIn}`);
}
