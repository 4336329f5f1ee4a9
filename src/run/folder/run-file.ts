/** `run.yaml` and the tables that it names, by which a folder can be run again anywhere. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { assertNoClash, Holdings, type Inputs, isResult } from '../../io/folder/holdings.js';
import { hasContent, writeInFolder } from '../../io/folder/write.js';
import type { Job } from '../job.js';
import { FILLED_FILE, RUN_FILE } from './layout.js';

export interface StoredRunFile {
  /** Of run.yaml. */
  readonly text: string;
  /** The contents of the files that it names, by their names in the folder. */
  readonly copies: ReadonlyMap<string, string | Buffer>;
}

/** On what terms a command works in a folder. */
export interface FolderTerms {
  readonly inputs?: Inputs;
  /** Whether it goes on with the results that are there. */
  readonly resume?: boolean;
  readonly onNotice?: (notice: string) => void;
}

export function formatRunFile(filled: unknown): string {
  const document = new Document(filled, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

export function settingsOf(job: Pick<Job, 'filled' | 'attachments'>): StoredRunFile {
  const { filled, attachments } = job;
  return {
    text: `# Every default is filled in. Bare numbers are in atomic units.\n${formatRunFile(filled)}`,
    copies: new Map(Object.entries(attachments).map(([name, path]) => [name, readFileSync(path)])),
  };
}

/** The file that has the settings of the folder's results. */
export function settingsFile(directory: string): string {
  const filled = join(directory, FILLED_FILE);
  return isResult(filled) ? filled : join(directory, RUN_FILE);
}

/** The folder's own run.yaml is left as it is once the user has edited it, or runs it. */
function nameFor(text: string, holdings: Holdings, resume = false): string {
  if (!holdings.has(RUN_FILE) || hasContent(join(holdings.folder, RUN_FILE), text)) return RUN_FILE;
  const standing = holdings.standing(RUN_FILE);
  if (standing === 'input') return FILLED_FILE;
  const isLeftAlready = holdings.has(FILLED_FILE) && holdings.standing(FILLED_FILE) !== 'input';
  const isLeft = standing === 'ours' ? resume && isLeftAlready : resume || isLeftAlready;
  return isLeft ? FILLED_FILE : RUN_FILE;
}

/** What has to be written. A file that is right already stays, even if it is the user's original. */
export function changesFor(
  { text, copies }: StoredRunFile,
  holdings: Holdings,
  resume?: boolean,
): Map<string, string | Buffer> {
  const files = [...copies, [nameFor(text, holdings, resume), text] as const];
  return new Map(
    files.filter(([name, content]) => !hasContent(join(holdings.folder, name), content)),
  );
}

export function writeSettings(
  directory: string,
  settings: StoredRunFile,
  { inputs, resume, onNotice }: FolderTerms = {},
): void {
  const holdings = new Holdings(directory, inputs);
  const changes = changesFor(settings, holdings, resume);
  const isAside = nameFor(settings.text, holdings, resume) === FILLED_FILE;
  assertNoClash(holdings.clashes(changes.keys()));
  if (!isAside) holdings.remove([FILLED_FILE]);
  // The copies of a scan may be the next input, and so outlast a new start.
  for (const [name, content] of changes)
    writeInFolder(directory, name, content, name.includes('/') ? { stays: true } : {});
  const notice = `${join(directory, RUN_FILE)} is left as it is. The settings of these results are in ${FILLED_FILE} beside it.`;
  if (isAside) onNotice?.(notice);
}
