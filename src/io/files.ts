/** The plain means of reading and writing files. Results go through folder/write.ts. */
import { createHash, type Hash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import {
  CalculationError,
  InputError,
  messageOf,
  systemErrorCode,
  unlessFails,
} from '../core/errors.js';

const FULL_DISK_CODES = ['ENOSPC', 'EDQUOT', 'EFBIG'];

export function writeFailure(path: string, error: unknown): CalculationError {
  const isFull = FULL_DISK_CODES.includes(systemErrorCode(error) ?? '');
  const cause = isFull
    ? `the disk or your quota is full (${systemErrorCode(error)})`
    : messageOf(error);
  const remedy = isFull ? 'Free some space' : 'Check the folder and its permissions';
  return new CalculationError(
    `${path} could not be written: ${cause}. ${remedy}, or choose another --out.`,
    { cause: error },
  );
}

/** Ends the name of a file that is being written. It says whose the file is, as no list has it yet. */
export const PARTIAL = '.attoprop-partial';

/** Has `write` make the file under another name, then renames it: readers see it whole or not at all. */
export function writeWhole(path: string, write: (temporary: string) => void): void {
  const temporary = `${path}.${randomUUID().slice(0, 8)}${PARTIAL}`;
  try {
    write(temporary);
    fs.renameSync(temporary, path);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
    const cause = error instanceof CalculationError ? (error.cause ?? error) : error;
    throw systemErrorCode(cause) ? writeFailure(path, cause) : error;
  }
}

/** Runs `use` with the file open. */
export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Streams up to `length` bytes of a file. Each chunk overwrites the one before. */
export function* chunksOf(path: string, length = Infinity): Generator<Buffer> {
  const chunk = Buffer.alloc(Math.min(length, 1 << 16));
  const descriptor = fs.openSync(path, 'r');
  try {
    for (let left = length, read = 1; left > 0 && read > 0; left -= read) {
      read = fs.readSync(descriptor, chunk, 0, Math.min(left, chunk.length), null);
      if (read > 0) yield chunk.subarray(0, read);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

export function isAbsence(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes(systemErrorCode(error) ?? '');
}

export function unusable(directory: string, error: unknown): Error {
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
    if (isAbsence(error)) return [];
    throw unusable(directory, error);
  }
}

/** What is left in a folder is the user's, and keeps it there. */
export function removeIfEmpty(directory: string): void {
  unlessFails(() => fs.rmdirSync(directory));
}

/** The first bytes of a plain file, a character for each; `undefined` if there is none to read. */
export function beginningOf(path: string, length = 4096): string | undefined {
  return unlessFails(() => {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    return Array.from(chunksOf(path, length), (chunk) => chunk.toString('latin1')).join('');
  });
}

/** The name that a file was to get, if `name` is one that `writeWhole` left when it was killed. */
export function intendedName(name: string): string {
  return name.replace(/\.[0-9a-f]{8}\.(attoprop-)?partial$/, '');
}

/** The SHA-256 of a file's first `length` bytes, or of all if it is shorter. More may be added to it. */
export function hashOfFile(path: string, length = Infinity): Hash {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(path, length)) hash.update(chunk);
  return hash;
}

/** The SHA-256 of each file, under the same name as its path. */
export function hashFiles(paths: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(paths).map(([name, path]) => [name, hashOfFile(path).digest('hex')]),
  );
}

/** The first `digits` hexadecimal digits of the SHA-256, for a file's name. */
export function shortHash(content: string | Buffer, digits: number): string {
  return createHash('sha256').update(content).digest('hex').slice(0, digits);
}
