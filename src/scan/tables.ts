/** `scan.csv`, the maps in long form, and the HDF5 file that holds the same. */
import { join } from 'node:path';
import { indicesOf } from '../input/scan/scan.js';
import { type Cell, fillCsv, rowsOf, writeCsv } from '../output/csv-writer.js';
import { type Axis, type Hdf5Writer, type Values, writeHdf5 } from '../output/hdf5.js';
import { HDF5_FILE, mapFile, SCAN_FILE } from '../run/folder/layout.js';
import type { Census } from './census.js';
import { type SpectrumMap, valueColumns } from './maps.js';
import { parameterCells, type ScanParameter } from './parameters.js';
import type { ScanHeader } from './summary.js';

function leadingColumns({ scan }: ScanHeader): string[] {
  return ['point', ...scan.parameters.map(({ column }) => column)];
}

function leadingCells({ scan }: ScanHeader, point: number): Cell[] {
  return [point, ...parameterCells(scan.parameters, point)];
}

export function writeScanTable(out: string, header: ScanHeader, census: Census): void {
  const { statuses, results } = census;
  function* rows(): Generator<Cell[]> {
    for (const [point, status] of statuses.entries()) {
      const values = [...results.values()].map((column) => column[point]);
      const cells = values.map((value) => (Number.isNaN(value) ? '' : value));
      yield [...leadingCells(header, point), status, ...cells];
    }
  }
  writeCsv(join(out, SCAN_FILE), [...leadingColumns(header), 'status', ...results.keys()], rows());
}

/** Both forms are written in one pass, a point at a time. */
function writeMap(
  out: string,
  header: ScanHeader,
  map: SpectrumMap,
  hdf5: Hdf5Writer,
  scanAxes: readonly Axis[],
): void {
  const { table, columns } = map.kind;
  const [axis] = Object.entries(map.axes).map(([name, values]) =>
    hdf5.axis(`${table}/${name}`, values),
  );
  const datasets = valueColumns(map.kind).map(
    (name) => [name, hdf5.rows(`${table}/${name}`, [...scanAxes, axis])] as const,
  );
  const missing = new Array<number>(axis.length).fill(NaN);
  fillCsv(join(out, mapFile(table)), [...leadingColumns(header), ...columns], (csv) => {
    for (let point = 0; point < header.scan.points; point++) {
      const values = map.valuesAt(point);
      const indices = indicesOf(header.scan.parameters, point);
      for (const [name, writeRow] of datasets) writeRow(indices, values?.[name] ?? missing);
      if (!values) continue;
      const ordered = columns.map((name) => map.axes[name] ?? values[name]);
      csv.writeBlock(leadingCells(header, point), rowsOf(ordered));
    }
  });
}

function axisValues({ values }: ScanParameter): Values {
  const isNumeric = values.some((value) => typeof value === 'number');
  return isNumeric
    ? values.map((value) => (value === '' ? NaN : Number(value)))
    : values.map(String);
}

export function writeMaps(
  out: string,
  header: ScanHeader,
  census: Census,
  maps: readonly SpectrumMap[],
): Promise<void> {
  const { format, version, method, scan } = header;
  return writeHdf5(join(out, HDF5_FILE), (hdf5) => {
    hdf5.annotate({ format, version, method });
    const axes = scan.parameters.map((parameter, dimension) => {
      const { column, path, unit } = parameter;
      return hdf5.axis(`parameters/${column}`, axisValues(parameter), { path, unit, dimension });
    });
    for (const [name, values] of census.results) hdf5.array(`results/${name}`, axes, [...values]);
    for (const map of maps) writeMap(out, header, map, hdf5, axes);
    // Last, since reading a point's spectrum may show that it has failed.
    hdf5.array('status', axes, census.statuses);
  });
}
