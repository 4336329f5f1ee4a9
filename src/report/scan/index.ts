/** The tables and pictures of a scan. */
import { join } from 'node:path';
import { readCells, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import { formatNumber } from '../../io/plot/browser/scale.js';
import type { ReportBody, TextTable } from '../../io/plot/page.js';
import { AVERAGE_FILE } from '../../run/folder/layout.js';
import { mappedTables } from '../../run/folder/outputs.js';
import type { StoredScan } from '../../run/folder/stored.js';
import { isAveraged } from '../../scan/input/scan.js';
import { loadCurve } from '../curves.js';
import { averageFigure, yieldFigure } from './average.js';
import { resultFigures } from './results.js';
import { nameOf } from './slices.js';
import { spectraFigures } from './spectra.js';
import { readScanTable, type ScanTable } from './table.js';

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

function tablesOf(
  { parameters, statuses, results }: ScanTable,
  { failed = [] }: StoredScan,
): TextTable[] {
  const leading = ['point', ...parameters.map(({ axis }) => axis.label)];
  const cellsOf = (point: number): string[] => [
    String(point),
    ...parameters.map((parameter) => nameOf(parameter, point)),
  ];
  const plain = [...results].filter(([name]) => !name.includes('.'));
  const rows = statuses.map((status, point) => [
    ...cellsOf(point),
    status,
    ...plain.map(([, column]) =>
      Number.isNaN(column[point]) ? '' : formatNumber(column[point], 7),
    ),
  ]);
  const failures = failed
    .filter(({ point }) => point in statuses)
    .map(({ point, error }) => [...cellsOf(point), error]);
  const header = [...leading, 'status', ...plain.map(([name]) => name)];
  return [
    limited('Points that failed', [...leading, 'reason'], failures),
    limited('Points (results in atomic units)', header, rows),
  ];
}

export async function scanReport(
  directory: string,
  scan: StoredScan,
  method: string,
): Promise<ReportBody> {
  const mapped = await Promise.all(mappedTables().map(loadCurve));
  const table = readScanTable(directory, scan, method);
  const done = table.statuses.filter((status) => status === 'done').length;
  const lacking = `${scan.points - done} of the ${scan.points} points have no result.`;
  const warnings = done < scan.points ? [lacking] : [];
  const tables = [...averageTables(directory, scan), ...tablesOf(table, scan)];
  if (done === 0) return { warnings, tables, figures: [] };
  const figures = [
    ...mapped.map((spec) => averageFigure(directory, scan, spec)),
    yieldFigure(directory, scan, table.declared),
    ...mapped.flatMap((spec) => spectraFigures(directory, table, spec)),
    ...resultFigures(table),
  ].filter((figure) => figure !== undefined);
  return { warnings, tables, figures };
}
