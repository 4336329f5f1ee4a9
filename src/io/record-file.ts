/**
 * Numbers and arrays on disk, bit for bit. A file is a line `attoprop <kind> <format> <length>`,
 * that many bytes of JSON, the numbers and then the arrays as little-endian doubles, and the
 * SHA-256 of all that.
 */
import { createHash } from 'node:crypto';
import { fstatSync, fsyncSync, readSync, writeFileSync } from 'node:fs';
import type { NumericRecord } from '../core/record.js';
import { hashOfFile, withFile, writeWhole } from './files.js';

export interface RecordKind {
  readonly name: string;
  readonly format: number;
}

export interface StoredRecord<Header> {
  readonly header: Header;
  readonly record: NumericRecord;
}

/** An error whose message completes "the file …". */
export class UnreadableRecord extends Error {}

interface Contents<Header> {
  readonly header: Header;
  readonly numbers: readonly string[];
  readonly arrays: readonly (readonly [name: string, length: number])[];
}

const CHECKSUM_BYTES = 32;
const LONGEST_FIRST_LINE = 80;
/** One call to the system moves less than 2 GB. */
const PIECE_LENGTH = 1 << 24;

function* bytesOf(array: Float64Array): Generator<Uint8Array> {
  for (let first = 0; first < array.length; first += PIECE_LENGTH) {
    const piece = array.subarray(first, first + PIECE_LENGTH);
    yield new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
  }
}

/** How every file of this kind begins, whatever its format. */
export function openingOf({ name }: RecordKind): string {
  return `attoprop ${name} `;
}

function* encode<Header>(kind: RecordKind, stored: StoredRecord<Header>): Generator<Uint8Array> {
  const { numbers, arrays } = stored.record;
  const contents: Contents<Header> = {
    header: stored.header,
    numbers: Object.keys(numbers),
    arrays: Object.entries(arrays).map(([name, array]) => [name, array.length]),
  };
  const json = Buffer.from(`${JSON.stringify(contents)}\n`);
  yield Buffer.from(`${openingOf(kind)}${kind.format} ${json.length}\n`);
  yield json;
  yield* bytesOf(Float64Array.from(Object.values(numbers)));
  for (const array of Object.values(arrays)) yield* bytesOf(array);
}

/** @param isDurable whether to wait for the disk before the new file replaces the old. */
export function writeRecordFile<Header>(
  path: string,
  kind: RecordKind,
  stored: StoredRecord<Header>,
  isDurable = false,
): void {
  const write = (descriptor: number): void => {
    const hash = createHash('sha256');
    for (const bytes of encode(kind, stored)) {
      hash.update(bytes);
      writeFileSync(descriptor, bytes);
    }
    writeFileSync(descriptor, hash.digest());
    if (isDurable) fsyncSync(descriptor);
  };
  writeWhole(path, (temporary) => withFile(temporary, 'w', write));
}

function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

/** Checks the whole file, and says where its JSON lies. */
function verify(path: string, descriptor: number, kind: RecordKind): [number, number] {
  const start = readAt(descriptor, 0, LONGEST_FIRST_LINE).toString('latin1');
  const [line, name, format, length] = /^attoprop (\w+) (\d+) (\d+)\n/.exec(start) ?? [''];
  if (name !== kind.name) throw new UnreadableRecord(`is damaged, or is no ${kind.name} at all`);
  if (Number(format) !== kind.format)
    throw new UnreadableRecord(`has format ${format}, and this version reads ${kind.format}`);
  const covered = Math.max(0, fstatSync(descriptor).size - CHECKSUM_BYTES);
  const checksum = readAt(descriptor, covered, CHECKSUM_BYTES);
  if (!hashOfFile(path, covered).digest().equals(checksum))
    throw new UnreadableRecord('is damaged: its checksum does not match');
  return [line.length, Number(length)];
}

/** @throws UnreadableRecord, or the system's error if the file cannot be opened. */
export function readRecordFile<Header>(path: string, kind: RecordKind): StoredRecord<Header> {
  return withFile(path, 'r', (descriptor) => {
    const [start, length] = verify(path, descriptor, kind);
    const contents = JSON.parse(readAt(descriptor, start, length).toString()) as Contents<Header>;
    let position = start + length;
    const next = (count: number): Float64Array => {
      const array = new Float64Array(count);
      for (const bytes of bytesOf(array)) {
        const read = readSync(descriptor, bytes, 0, bytes.length, position);
        if (read < bytes.length) throw new UnreadableRecord('could not be read to its end');
        position += read;
      }
      return array;
    };
    const values = next(contents.numbers.length);
    const numbers = Object.fromEntries(contents.numbers.map((name, i) => [name, values[i]]));
    const arrays = Object.fromEntries(contents.arrays.map(([name, count]) => [name, next(count)]));
    return { header: contents.header, record: { numbers, arrays } };
  });
}
