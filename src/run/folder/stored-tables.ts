/** Reads back the tables of a folder as columns of numbers. */
import { join } from 'node:path';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';

export type NumberColumns = Readonly<Record<string, number[]>>;

/** The rows of a table that attoprop wrote, parted by their `point`. Text becomes NaN. */
export function readByPoint(path: string): Map<number, NumberColumns> {
  const header = readHeader(path);
  const groups = new Map<number, number[][]>();
  for (const cells of readCells(path)) {
    const point = header[0] === 'point' ? Number(cells[0]) : 0;
    const columns = groups.get(point) ?? header.map((): number[] => []);
    groups.set(point, columns);
    cells.forEach((cell, i) => columns[i].push(cell === '' ? NaN : Number(cell)));
  }
  const named = (columns: number[][]): NumberColumns =>
    Object.fromEntries(header.map((name, i) => [name, columns[i]]));
  return new Map([...groups].map(([point, columns]) => [point, named(columns)]));
}

export function readStoredTable(folder: string, name: string): NumberColumns | undefined {
  const path = join(folder, `${name}.csv`);
  return isResult(path) ? readByPoint(path).get(0) : undefined;
}
