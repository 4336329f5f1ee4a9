/**
 * The list of what attoprop has written in a folder: a line with the format, and then a line of JSON
 * for each file. A line is added before its file appears, so a killed process leaves no file unlisted.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf, unlessFails } from '../../core/errors.js';
import { isAbsence, withFile, writeFailure, writeWhole } from '../files.js';

export const MANIFEST_FILE = 'attoprop-files.jsonl';

const FORMAT = 1;
const HEADER = /^\{"attoprop":"files","format":(\d+)\}\n/;

/** A plain name, or one in the three subfolders that have no list of their own. No other is heeded. */
const NAME =
  /^(?!\.\.?$)([^/\\\0]+|plots\/[\w.-]+\.svg|slurm\/[\w.-]+\.(sh|log|json)|files\/[0-9a-f]{8}-[^/\0]+)$/;

/** How a file is known again: by all its bytes, or by the first if it goes on changing. */
export type Proof =
  { readonly bytes: number; readonly sha256: string } | { readonly begins: string };

export type ManifestEntry = Proof & {
  /** From the folder, with `/` after a subfolder. */
  readonly name: string;
  /** A new start leaves the file where it is, though it may replace it. */
  readonly stays?: true;
  /** A line with this voids all earlier lines of the same name. */
  readonly only?: true;
};

/** A line with `gone` says that the file has been removed, or is the user's now. */
export type ManifestLine = ManifestEntry | { readonly name: string; readonly gone: true };

/** The states in which attoprop has left each file. Any of them may be the present one. */
export type Manifest = Map<string, ManifestEntry[]>;

function isLine(value: unknown): value is ManifestLine {
  const { name, gone, begins, bytes, sha256 } = (value ?? {}) as Record<string, unknown>;
  const hasProof =
    typeof begins === 'string' || (typeof bytes === 'number' && typeof sha256 === 'string');
  const isNamed = typeof name === 'string' && NAME.test(name) && name !== MANIFEST_FILE;
  return isNamed && (gone === true || hasProof);
}

/** A full disk may have cut a line short, and the next line then starts inside it. */
function parseLine(text: string): ManifestLine | undefined {
  const start = Math.max(0, text.lastIndexOf('{"name":'));
  const value = unlessFails((): unknown => JSON.parse(text.slice(start)));
  return isLine(value) ? value : undefined;
}

export function enter(manifest: Manifest, line: ManifestLine): void {
  if ('gone' in line) manifest.delete(line.name);
  else manifest.set(line.name, line.only ? [line] : [...(manifest.get(line.name) ?? []), line]);
}

function readText(file: string): string {
  try {
    return fs.lstatSync(file).isFile() ? fs.readFileSync(file, 'utf8') : 'no file';
  } catch (error) {
    if (isAbsence(error)) return '';
    const problem = `it cannot be read (${messageOf(error)})`;
    throw new InputError(problem, 'Check its permissions.', { file });
  }
}

/** `undefined` if the folder has none. An empty file, as a node's failure leaves it, is none. */
export function readManifest(folder: string): Manifest | undefined {
  const file = join(folder, MANIFEST_FILE);
  const text = readText(file);
  if (text === '') return undefined;
  const format = Number(HEADER.exec(text)?.[1]);
  if (format > FORMAT) {
    const problem = `it has format ${format}, and this version reads up to ${FORMAT}`;
    throw new InputError(problem, 'Use a later attoprop.', { file });
  }
  if (format !== FORMAT) {
    const remedy = 'Move it away, or choose another folder with --out.';
    throw new InputError('it is not the list of files that attoprop writes', remedy, { file });
  }
  const manifest: Manifest = new Map();
  for (const line of text.split('\n').slice(1, -1).map(parseLine)) if (line) enter(manifest, line);
  return manifest;
}

export function hasManifest(folder: string): boolean {
  const status = fs.lstatSync(join(folder, MANIFEST_FILE), { throwIfNoEntry: false });
  return status !== undefined && status.isFile() && status.size > 0;
}

function formatLines(lines: readonly ManifestLine[]): string {
  return lines.map(({ name, ...rest }) => `${JSON.stringify({ name, ...rest })}\n`).join('');
}

/** Only for a process that is alone in the folder: it would drop the lines that another adds. */
export function writeManifest(folder: string, manifest: Manifest): void {
  const header = `${JSON.stringify({ attoprop: 'files', format: FORMAT })}\n`;
  const text = header + formatLines([...manifest.values()].flat());
  writeWhole(join(folder, MANIFEST_FILE), (temporary) => fs.writeFileSync(temporary, text));
}

export function extendManifest(folder: string, lines: readonly ManifestLine[]): void {
  const file = join(folder, MANIFEST_FILE);
  try {
    fs.appendFileSync(file, formatLines(lines));
  } catch (error) {
    throw writeFailure(file, error);
  }
}

/** Waits until the list is on the disk, where it outlasts the machine's failure. */
export function syncManifest(folder: string): void {
  const file = join(folder, MANIFEST_FILE);
  try {
    withFile(file, 'r+', fs.fsyncSync);
  } catch (error) {
    if (!isAbsence(error)) throw writeFailure(file, error);
  }
}

export function removeManifest(folder: string): void {
  fs.rmSync(join(folder, MANIFEST_FILE), { force: true });
}
