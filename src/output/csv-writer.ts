import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import { replaceFile, writeFailure } from './files.js';

export type Cell = number | string;

const BUFFER_LENGTH = 1 << 16;
const NEWLINE = 0x0a;

/** Numbers are written in the shortest form that reads back exactly. Text cannot become a formula. */
function formatRow(cells: readonly Cell[]): string {
  if (cells.every((cell) => typeof cell === 'number')) return `${cells.join(',')}\n`;
  const guarded = cells.map((cell) =>
    typeof cell === 'string' && /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell,
  );
  return stringify([guarded]);
}

/** Streams rows to a file in constant memory. If the disk fills, the file ends with a whole row. */
export class CsvWriter {
  private readonly descriptor: number;
  private pending = '';
  private written = 0;

  constructor(
    private readonly path: string,
    columns: readonly string[],
  ) {
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw writeFailure(path, error);
    }
    this.write(columns);
  }

  write(cells: readonly Cell[]): void {
    this.pending += formatRow(cells);
    if (this.pending.length >= BUFFER_LENGTH) this.flush();
  }

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    let done = 0;
    try {
      while (done < bytes.length) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.written + done);
      }
      this.written += done;
    } catch (error) {
      this.written += bytes.subarray(0, done).lastIndexOf(NEWLINE) + 1;
      if (done > 0) ftruncateSync(this.descriptor, this.written);
      throw writeFailure(this.path, error);
    }
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }
}

/** A whole table, which appears at once or not at all. */
export function writeCsv(
  path: string,
  columns: readonly string[],
  rows: Iterable<readonly Cell[]>,
): void {
  replaceFile(path, (temporary) => {
    const writer = new CsvWriter(temporary, columns);
    try {
      for (const row of rows) writer.write(row);
    } finally {
      writer.close();
    }
  });
}
