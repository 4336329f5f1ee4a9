import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { Holdings } from '../io/folder/holdings.js';
import { REPORT_FILE } from '../io/plot/files.js';
import { isSameFolder, prepareDirectory } from '../run/folder/directory.js';
import { readSummary } from '../run/folder/stored.js';
import type { OutputFlags } from './flags.js';
import { print } from './terminal.js';

/** A folder's own report and analyses are made again without `--force`: no calculation is lost. */
export function assertMayWrite(
  files: readonly string[],
  directory: string,
  { out = directory, force }: OutputFlags,
): void {
  const holdings = new Holdings(out);
  const earlier = files.find((file) => holdings.has(file));
  if (earlier === undefined || force || isSameFolder(directory, out)) return;
  throw new InputError(
    `${out} already holds ${earlier}`,
    'Add --force to replace it, or choose another folder with --out.',
  );
}

export async function reportCommand(directory: string, flags: OutputFlags): Promise<void> {
  const { out = directory } = flags;
  readSummary(directory);
  assertMayWrite([REPORT_FILE], directory, flags);
  prepareDirectory(out);
  await (await import('../report/index.js')).writeReport(directory, out);
  if (!flags.quiet) print(`The report is ${join(out, REPORT_FILE)}`);
}
