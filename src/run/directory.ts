import { accessSync, constants, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import type { Job } from '../input/job.js';
import { writeFailure, writeFileAtomically } from '../output/files.js';
import { DIPOLE_FILE, POPULATIONS_FILE } from '../output/series.js';
import { HHG_FILE } from './spectra.js';
import { SUMMARY_FILE } from './summary.js';

export const RUN_FILE = 'run.yaml';

/** What a run leaves. `--force` removes these and nothing else. */
const RESULT_FILES = [SUMMARY_FILE, RUN_FILE, DIPOLE_FILE, POPULATIONS_FILE, HHG_FILE];

function listWritable(directory: string): string[] {
  try {
    mkdirSync(directory, { recursive: true });
    accessSync(directory, constants.W_OK);
    return readdirSync(directory);
  } catch (error) {
    if (['ENOSPC', 'EDQUOT'].includes(systemErrorCode(error) ?? ''))
      throw writeFailure(directory, error);
    throw new InputError(
      `${directory} cannot be used for results (${messageOf(error)})`,
      'Choose another folder with --out.',
    );
  }
}

/** Makes the folder ready for a new run. Earlier results go only by `force`. */
export function claimDirectory(directory: string, force: boolean): void {
  const earlier = listWritable(directory).filter((name) => RESULT_FILES.includes(name));
  if (earlier.length > 0 && !force) {
    throw new InputError(
      `${directory} already holds results (${earlier[0]})`,
      'Add --force to replace them, or choose another folder with --out.',
    );
  }
  // run.yaml may be the very input, so it stays until its successor replaces it.
  for (const name of earlier) if (name !== RUN_FILE) rmSync(join(directory, name), { force: true });
}

export function formatRunFile(filled: unknown): string {
  const document = new Document(filled, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

/** `run.yaml` and the tables that it names, so that the folder can be run again anywhere. */
export function writeRunFile(directory: string, { filled, attachments }: Job): void {
  const copies = Object.entries(attachments).map(
    ([name, path]) => [name, readFileSync(path)] as const,
  );
  for (const [name, content] of copies) writeFileAtomically(join(directory, name), content);
  writeFileAtomically(
    join(directory, RUN_FILE),
    `# Every default is filled in. Bare numbers are in atomic units.\n${formatRunFile(filled)}`,
  );
}
