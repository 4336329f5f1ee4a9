import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';

function encodingOf(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length > 1 && (bytes[0] === 0) !== (bytes[1] === 0))
    return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return undefined;
}

function decode(bytes: Buffer): string {
  const marked = encodingOf(bytes);
  if (marked) return new TextDecoder(marked).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Unless it streams, Node 20 decodes this as Latin-1, which lacks dashes and curly quotes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** A pipe or a device has no size, and may have no end. */
function readAtMost(file: string, limit: number): Buffer | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit;) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function readBytes(file: string, largestMegabytes: number): Buffer {
  try {
    const status = statSync(file);
    if (status.isDirectory()) throw new InputError(`${file} is a folder`, 'Name a file.');
    const limit = largestMegabytes * 1e6;
    const bytes = status.size > limit ? undefined : readAtMost(file, limit);
    if (bytes) return bytes;
    throw new InputError(
      `${file} is larger than ${largestMegabytes} MB`,
      'Check that it is the file you meant.',
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (systemErrorCode(error) === 'ENOENT')
      throw new InputError(`there is no file ${file}`, 'Check its name and folder.');
    throw new InputError(
      `${file} cannot be read (${messageOf(error)})`,
      'Check its name and permissions.',
    );
  }
}

/** The one reader of users' files: UTF-8, UTF-16 or Windows-1252, with any line ending. */
export function readTextFile(file: string, largestMegabytes: number): string {
  const text = decode(readBytes(file, largestMegabytes));
  if (text.includes('\0'))
    throw new InputError(`${file} is not a text file`, 'Save it as plain text.');
  // Old programs end a file with Ctrl-Z, and joined files have a byte-order mark inside.
  return text.replace(/\r\n?/g, '\n').replaceAll('\x1a', '').replaceAll('\ufeff', '');
}
