import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../core/errors.js';

/** Whole lines, a chunk of the file at a time. A last line with no end is a row that was cut off. */
function* linesOf(path: string): Generator<string> {
  const descriptor = openSync(path, 'r');
  try {
    const chunk = Buffer.alloc(1 << 16);
    let rest = '';
    for (let length; (length = readSync(descriptor, chunk)) > 0;) {
      const lines = (rest + chunk.toString('latin1', 0, length)).split(/\r?\n/);
      rest = lines.pop() ?? '';
      yield* lines;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Streams the named columns of a table of numbers that this program wrote. */
export function* readColumns(path: string, names: readonly string[]): Generator<number[]> {
  let positions: number[] | undefined;
  let line = 0;
  for (const text of linesOf(path)) {
    const cells = text.split(',');
    line++;
    if (!positions) {
      positions = names.map((name) => cells.indexOf(name));
      const missing = names[positions.indexOf(-1)];
      if (missing)
        throw new InputError(`it has no column ${missing}`, 'Run the calculation again.', {
          file: path,
          line,
        });
      continue;
    }
    const row = positions.map((position) => (cells[position] ? Number(cells[position]) : NaN));
    if (row.some(Number.isNaN))
      throw new InputError('this row is damaged', 'Run the calculation again.', {
        file: path,
        line,
      });
    yield row;
  }
}
