import { statSync } from 'node:fs';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import { chunksOf } from './files.js';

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

function readBytes(file: string, largestMegabytes: number): Buffer {
  try {
    const status = statSync(file);
    if (status.isDirectory()) throw new InputError(`${file} is a folder`, 'Name a file.');
    const limit = largestMegabytes * 1e6;
    if (status.size <= limit) {
      // A pipe or a device has no size, and may have no end.
      const chunks = Array.from(chunksOf(file, limit + 1), (chunk) => Buffer.from(chunk));
      const bytes = Buffer.concat(chunks);
      if (bytes.length <= limit) return bytes;
    }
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
