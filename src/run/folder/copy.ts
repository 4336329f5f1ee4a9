import { cpSync, existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { copyFileAtomically } from '../../output/files.js';
import { CUBE_NAME } from '../../output/molecule-files.js';
import { REPORT_FILE } from '../../output/report/files.js';
import {
  assertUnused,
  claimDirectory,
  isSameFolder,
  pointFolders,
  prepareDirectory,
} from './directory.js';
import { FILES_FOLDER, POINTS_FOLDER, RESULT_FILES, RUN_FILE } from './layout.js';
import { findSummary, SUMMARY_FILE } from './summary.js';

function isPointOf(point: string, scan: string): boolean {
  return existsSync(point) && isSameFolder(dirname(realpathSync(point)), join(scan, POINTS_FOLDER));
}

/** The files beside run.yaml that it names, such as a tabulated pulse. */
function tablesNamedIn(directory: string): string[] {
  const runFile = join(directory, RUN_FILE);
  const settings = existsSync(runFile) ? readFileSync(runFile, 'utf8') : '';
  return readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isFile() && settings.includes(entry.name))
    .map(({ name }) => name);
}

/** The summary comes last, so that a copy that is cut short does not claim to be done. */
function copyFolder(from: string, to: string): void {
  prepareDirectory(to);
  const frames = readdirSync(from).filter((name) => CUBE_NAME.test(name));
  const names = [...RESULT_FILES, ...frames, ...tablesNamedIn(from)].filter(
    (name) => existsSync(join(from, name)) && ![REPORT_FILE, SUMMARY_FILE].includes(name),
  );
  for (const name of names) copyFileAtomically(join(from, name), join(to, name));
  for (const point of pointFolders(from))
    copyFolder(point, join(to, POINTS_FOLDER, basename(point)));
  if (existsSync(join(from, SUMMARY_FILE)))
    copyFileAtomically(join(from, SUMMARY_FILE), join(to, SUMMARY_FILE));
}

/** Makes `out` a folder of results in its own right, with all that `directory` has but its pictures. */
export function copyResults(directory: string, out: string, force: boolean): void {
  if (isPointOf(directory, out) || isPointOf(out, directory)) {
    throw new InputError(
      `one of ${directory} and ${out} is a point of the other`,
      'Choose another folder with --out.',
    );
  }
  if (!force) assertUnused(out);
  prepareDirectory(out);
  const summary = findSummary(directory);
  if (summary) claimDirectory(out, { ...summary, status: 'pending' });
  const files = join(directory, FILES_FOLDER);
  if (existsSync(files)) cpSync(files, join(out, FILES_FOLDER), { recursive: true });
  copyFolder(directory, out);
}
