/** The tables and pictures of a scan. */
import { formatNumber } from '../../io/plot/browser/scale.js';
import type { ReportBody, TextTable } from '../../io/plot/page.js';
import { averageFigures, averageTables, yieldFigures } from './average.js';
import { resultFigures } from './results.js';
import { spectraFigures } from './spectra.js';
import { type Point, readScanTable, type ScanTable } from './table.js';
import type { StoredScan } from '../../run/folder/stored.js';
import { mappedTables } from '../../run/folder/outputs.js';
import { loadCurve } from '../curves.js';

/** The rows that a table of the page may have, and that it may have before it is folded. */
const MOST_ROWS = { all: 200, open: 24 };

function parameterCells({ parameters }: ScanTable, { ranks }: Point): string[] {
  return parameters.map(({ names }, i) => names[ranks[i]] ?? '?');
}

function limited(title: string, header: readonly string[], rows: TextTable['rows']): TextTable {
  const cut = rows.length > MOST_ROWS.all ? `: the first ${MOST_ROWS.all} of ${rows.length}` : '';
  return {
    title: title + cut,
    header,
    rows: rows.slice(0, MOST_ROWS.all),
    isFolded: rows.length > MOST_ROWS.open,
  };
}

function tablesOf(table: ScanTable, { failed = [] }: StoredScan): TextTable[] {
  const leading = ['point', ...table.parameters.map(({ axis }) => axis.label)];
  const cellsOf = (point: Point): string[] => [
    String(point.index),
    ...parameterCells(table, point),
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
    tables: [
      ...averageTables(directory, scan).map(({ header, rows }) =>
        limited('Averages (atomic units)', header, rows),
      ),
      ...tablesOf(table, scan),
    ],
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
