import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const EIGHT_BITS_INTO_A_PALETTE = [8, 3, 0, 0, 0];

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([bigEndian(body.length - type.length), body, bigEndian(crc32(body))]);
}

/**
 * @param rows from the top, each pixel an index into `palette`.
 * @param palette red, green and blue of each colour in turn.
 */
export function encodePng(rows: readonly Uint8Array[], palette: Uint8Array): Buffer {
  const noFilter = Buffer.alloc(1);
  return Buffer.concat([
    SIGNATURE,
    chunk(
      'IHDR',
      bigEndian(rows[0].length),
      bigEndian(rows.length),
      Buffer.from(EIGHT_BITS_INTO_A_PALETTE),
    ),
    chunk('PLTE', palette),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flatMap((row) => [noFilter, row])))),
    chunk('IEND'),
  ]);
}
