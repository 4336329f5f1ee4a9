import * as fs from 'node:fs';
import { join } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { InputError, messageOf, systemErrorCode } from '../../core/errors.js';
import type { Job } from '../../input/job.js';
import { intendedName, writeFailure, writeFileAtomically } from '../../output/files.js';
import { CUBE_NAME } from '../../output/molecule-files.js';
import { removePlots } from '../../output/report/files.js';
import { CHECKPOINT_FILE } from '../restart/checkpoint.js';
import {
  POINT_NAME,
  POINTS_FOLDER,
  RESULT_FILES,
  RUN_FILE,
  SLURM_FOLDER,
  SLURM_NAME,
  SUBMISSION_FILE,
  TARGET_NAME,
  TARGETS_FOLDER,
} from './layout.js';
import { SUMMARY_FILE, type UnfinishedSummary, writeSummary } from './summary.js';

function unusable(directory: string, error: unknown): Error {
  if (['ENOSPC', 'EDQUOT'].includes(systemErrorCode(error) ?? ''))
    return writeFailure(directory, error);
  return new InputError(
    `${directory} cannot be used for results (${messageOf(error)})`,
    'Choose another folder with --out.',
  );
}

/** None if there is no such folder. */
export function namesIn(directory: string): string[] {
  try {
    return fs.readdirSync(directory);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemErrorCode(error) ?? '')) return [];
    throw unusable(directory, error);
  }
}

export function prepareDirectory(directory: string): void {
  try {
    fs.mkdirSync(directory, { recursive: true });
    fs.accessSync(directory, fs.constants.W_OK);
  } catch (error) {
    throw unusable(directory, error);
  }
}

export function wasSubmitted(directory: string): boolean {
  return fs.existsSync(join(directory, SUBMISSION_FILE));
}

/** The folders of a scan's points that exist; none for a single run. */
export function pointFolders(directory: string): string[] {
  const points = join(directory, POINTS_FOLDER);
  return namesIn(points)
    .filter((name) => POINT_NAME.test(name))
    .map((name) => join(points, name));
}

export function isSameFolder(a: string, b: string): boolean {
  return fs.existsSync(a) && fs.existsSync(b) && fs.realpathSync(a) === fs.realpathSync(b);
}

/** @param canResume whether --resume would help. */
export function assertUnused(directory: string, canResume = false): void {
  const earlier =
    namesIn(directory).find((name) => RESULT_FILES.includes(name)) ??
    (pointFolders(directory).length > 0 ? POINTS_FOLDER : undefined);
  if (earlier === undefined) return;
  throw new InputError(
    `${directory} already holds results (${earlier})`,
    `Add --force to replace them${canResume ? ' or --resume to go on' : ''}, or choose another folder with --out.`,
  );
}

export function removeIfEmpty(directory: string): void {
  try {
    fs.rmdirSync(directory);
  } catch {
    // What is left in it is the user's.
  }
}

/** Removes the files that `isOurs` takes, with any half-written ones, and then the folder if empty. */
function removeFrom(directory: string, isOurs: (name: string) => boolean): void {
  for (const name of namesIn(directory)) {
    if (isOurs(intendedName(name))) fs.rmSync(join(directory, name), { force: true });
  }
  removeIfEmpty(directory);
}

export function removeTargets(directory: string): void {
  removeFrom(join(directory, TARGETS_FOLDER), (name) => TARGET_NAME.test(name));
}

function removePoints(directory: string): void {
  for (const point of pointFolders(directory)) {
    removeResults(point, []);
    removeIfEmpty(point);
  }
  removeIfEmpty(join(directory, POINTS_FOLDER));
}

function removeResults(directory: string, keep: readonly string[]): void {
  for (const name of namesIn(directory)) {
    // The frames of the density before a checkpoint belong to it.
    const isOldFrame = CUBE_NAME.test(intendedName(name)) && !keep.includes(CHECKPOINT_FILE);
    if (isOldFrame || (RESULT_FILES.includes(intendedName(name)) && !keep.includes(name)))
      fs.rmSync(join(directory, name), { force: true });
  }
  removePlots(directory);
  removeTargets(directory);
  if (!keep.includes(POINTS_FOLDER)) removePoints(directory);
  if (!keep.includes(SLURM_FOLDER))
    removeFrom(join(directory, SLURM_FOLDER), (name) => SLURM_NAME.test(name));
}

/**
 * Takes the folder over: all earlier results go, but those named in `keep`. The order is such that,
 * wherever the process is killed, the summary claims nothing that the folder does not hold.
 */
export function claimDirectory(
  directory: string,
  summary: UnfinishedSummary,
  keep: readonly string[] = [],
): void {
  if (!keep.includes(CHECKPOINT_FILE)) fs.rmSync(join(directory, CHECKPOINT_FILE), { force: true });
  writeSummary(directory, summary);
  // run.yaml may be the very input, so it stays until its successor replaces it.
  removeResults(directory, [...keep, SUMMARY_FILE, RUN_FILE]);
}

export function formatRunFile(filled: unknown): string {
  const document = new Document(filled, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

/** `run.yaml` and the tables that it names, so that the folder can be run again anywhere. */
export function writeRunFile(
  directory: string,
  { filled, attachments }: Pick<Job, 'filled' | 'attachments'>,
): void {
  const copies = Object.entries(attachments).map(
    ([name, path]) => [name, fs.readFileSync(path)] as const,
  );
  for (const [name, content] of copies) writeFileAtomically(join(directory, name), content);
  writeFileAtomically(
    join(directory, RUN_FILE),
    `# Every default is filled in. Bare numbers are in atomic units.\n${formatRunFile(filled)}`,
  );
}
