import {
  constants,
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../core/errors.js';
import { replaceFile } from '../output/files.js';
import { REPORT_FILE } from '../output/report/files.js';
import { assertUnused, claimDirectory, prepareDirectory } from './directory.js';
import { FILES_FOLDER, POINT_NAME, POINTS_FOLDER, RESULT_FILES, RUN_FILE } from './layout.js';
import { findSummary, SUMMARY_FILE } from './summary.js';

export function isSameFolder(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}

/** The folders of a scan's points that exist; none for a single run. */
function pointFolders(directory: string): string[] {
  const points = join(directory, POINTS_FOLDER);
  const names = existsSync(points) ? readdirSync(points) : [];
  return names
    .filter((name) => POINT_NAME.test(name))
    .sort()
    .map((name) => join(points, name));
}

function isPointOf(point: string, scan: string): boolean {
  return existsSync(point) && isSameFolder(dirname(realpathSync(point)), join(scan, POINTS_FOLDER));
}

function copyFile(from: string, to: string): void {
  replaceFile(to, (temporary) => copyFileSync(from, temporary, constants.COPYFILE_FICLONE));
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
  const names = [...RESULT_FILES, ...tablesNamedIn(from)].filter(
    (name) => existsSync(join(from, name)) && ![REPORT_FILE, SUMMARY_FILE].includes(name),
  );
  for (const name of names) copyFile(join(from, name), join(to, name));
  for (const point of pointFolders(from))
    copyFolder(point, join(to, POINTS_FOLDER, basename(point)));
  if (existsSync(join(from, SUMMARY_FILE)))
    copyFile(join(from, SUMMARY_FILE), join(to, SUMMARY_FILE));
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
