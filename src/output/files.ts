import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { randomUUID } from 'node:crypto';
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
