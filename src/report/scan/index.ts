/** The tables and pictures of a scan. */
import { join } from 'node:path';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { formatNumber } from '../../io/plot/browser/scale.js';
import type { ReportBody, TextTable } from '../../io/plot/page.js';
import { averageFigures, yieldFigures } from './average.js';
import { resultFigures } from './results.js';
import { spectraFigures } from './spectra.js';
import { type ScanPoint, readScanTable, type ScanTable } from './table.js';
import type { StoredScan } from '../../run/folder/stored.js';
import { AVERAGE_FILE } from '../../run/folder/layout.js';
import { isAveraged } from '../../scan/input/scan.js';
import { mappedTables } from '../../run/folder/outputs.js';
import { loadCurve } from '../curves.js';

/** The rows that a table of the page may have, and that it may have before it is folded. */
const MOST_ROWS = { all: 200, open: 24 };

function limited(title: string, header: readonly string[], rows: TextTable['rows']): TextTable {
  const cut = rows.length > MOST_ROWS.all ? `: the first ${MOST_ROWS.all} of ${rows.length}` : '';
  return {
    title: title + cut,
    header,
    rows: rows.slice(0, MOST_ROWS.all),
    isFolded: rows.length > MOST_ROWS.open,
  };
}

/** The parameters and the plain results of each average. */
function averageTables(directory: string, { parameters }: StoredScan): TextTable[] {
  const file = join(directory, AVERAGE_FILE);
  if (!isResult(file)) return [];
  const header = readHeader(file);
  const leading = 1 + parameters.filter((parameter) => !isAveraged(parameter)).length;
  const plain = (cells: string[]): string[] =>
    cells.filter((_, i) => i < leading || !header[i].includes('.'));
  const short = (cell: string): string =>
    cell === '' || Number.isNaN(Number(cell)) ? cell : formatNumber(Number(cell), 7);
  const rows = Array.from(readCells(file), (cells) => plain(cells).map(short));
  return [limited('Averages (atomic units)', plain(header), rows)];
}

function tablesOf(table: ScanTable, { failed = [] }: StoredScan): TextTable[] {
  const leading = ['point', ...table.parameters.map(({ axis }) => axis.label)];
  const cellsOf = ({ index, ranks }: ScanPoint): string[] => [
    String(index),
    ...table.parameters.map(({ names }, i) => names[ranks[i]] ?? '?'),
  ];
  const plain = table.results.flatMap((name, i) => (name.includes('.') ? [] : [i]));
  const rows = table.points.map((point) => [
    ...cellsOf(point),
    point.status,
    ...plain.map((i) => (Number.isNaN(point.results[i]) ? '' : formatNumber(point.results[i], 7))),
  ]);
  const failures = failed.flatMap(({ point, error }) =>
    table.points[point] ? [[...cellsOf(table.points[point]), error]] : [],
  );
  return [
    limited('Points that failed', [...leading, 'reason'], failures),
    limited(
      'Points (results in atomic units)',
      [...leading, 'status', ...plain.map((i) => table.results[i])],
      rows,
    ),
  ];
}

export async function scanReport(
  directory: string,
  scan: StoredScan,
  method: string,
): Promise<ReportBody> {
  const mapped = await Promise.all(mappedTables().map(loadCurve));
  const table = readScanTable(directory, scan, method);
  const done = table.points.filter(({ status }) => status === 'done').length;
  return {
    warnings:
      done < scan.points
        ? [`${scan.points - done} of the ${scan.points} points have no result.`]
        : [],
    tables: [...averageTables(directory, scan), ...tablesOf(table, scan)],
    figures:
      done > 0
        ? [
            ...mapped.flatMap((spec) => averageFigures(directory, scan, spec)),
            ...yieldFigures(directory, scan, table.declared),
            ...spectraFigures(directory, table, mapped),
            ...resultFigures(table),
          ]
        : [],
  };
}
