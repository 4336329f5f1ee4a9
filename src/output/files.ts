import {
  closeSync,
  constants,
  copyFileSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createHash, type Hash, randomUUID } from 'node:crypto';
import { CalculationError, messageOf, systemErrorCode } from '../core/errors.js';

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

/** Has `write` make the file under another name, then renames it: readers see it whole or not at all. */
export function replaceFile(path: string, write: (temporary: string) => void): void {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.partial`;
  try {
    write(temporary);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    const cause = error instanceof CalculationError ? (error.cause ?? error) : error;
    throw systemErrorCode(cause) ? writeFailure(path, cause) : error;
  }
}

export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  replaceFile(path, (temporary) => writeFileSync(temporary, content));
}

export function copyFileAtomically(from: string, to: string): void {
  replaceFile(to, (temporary) => copyFileSync(from, temporary, constants.COPYFILE_FICLONE));
}

/** For text that is too long to hold whole. */
export function writePieces(path: string, pieces: Iterable<string>): void {
  replaceFile(path, (temporary) => {
    const descriptor = openSync(temporary, 'w');
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** The name that a file was to get, if `name` is one that `replaceFile` left when it was killed. */
export function intendedName(name: string): string {
  return name.replace(/\.[0-9a-f]{8}\.partial$/, '');
}

/** The SHA-256 of a file's first `length` bytes, or of all if it is shorter. More may be added to it. */
export function hashOfFile(path: string, length = Infinity): Hash {
  const hash = createHash('sha256');
  const chunk = Buffer.alloc(1 << 16);
  const descriptor = openSync(path, 'r');
  try {
    for (let left = length, read = 1; left > 0 && read > 0; left -= read) {
      read = readSync(descriptor, chunk, 0, Math.min(left, chunk.length), null);
      hash.update(chunk.subarray(0, read));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash;
}

/** The SHA-256 of each file, under the same name as its path. */
export function hashFiles(paths: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(paths).map(([name, path]) => [name, hashOfFile(path).digest('hex')]),
  );
}
