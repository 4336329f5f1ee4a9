/** The pictures of a scan's maps of spectra. */
import { join } from 'node:path';
import type { RunContext } from '../../contracts/run-context.js';
import { pictureStem } from '../../contracts/table.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import type { Axis, Curve, Figure, Range } from '../../io/plot/browser/figure.js';
import { Thinner } from '../../io/plot/browser/thin.js';
import { extentOf, linearRange, rangeBelow, spectrumRange } from '../../io/plot/ranges.js';
import { cellsAbout, Raster } from '../../io/plot/raster.js';
import { mapFile, pointDirectory } from '../../run/folder/layout.js';
import { curveFrom, SERIES_BINS, SPECTRUM_DECADES } from '../../io/plot/curves.js';
import { captionOf, numbered, OVERLAY_COLORS, spreadOver } from '../../io/plot/figures.js';
import { drawnAxis, type DrawnCurve, jobForMarks, quantityOf, xAxisOf } from '../curves.js';
import { byDelay, byFitnessForAxis, mapSide, positionOf, type Slice, slicesOf } from './slices.js';
import type { ScanPoint, ScanTable } from './table.js';

const MOST_MAPS = 6;
const MOST_CELLS = { axis: 1280, parameter: 160 };
const MOST_SPECTRA = 4;
/** The points of a map at which thresholds and cutoffs are worked out. */
const MOST_MARKED = 24;
const MAP_DECADES = 8;

/** What is gathered of one slice, in one pass over the file for all slices. */
interface Sheet {
  readonly slice: Slice;
  readonly raster: Raster;
  /** The few points whose spectra are also drawn as curves. */
  readonly spectra: ReadonlyMap<ScanPoint, Thinner>;
}

/** The axis of the first point, which all points share. */
function readAxis(file: string, spec: DrawnCurve): number[] {
  const { column, factor } = drawnAxis(spec);
  const places: number[] = [];
  let first: number | undefined;
  for (const [point, place] of readColumns(file, ['point', column])) {
    if (point !== (first ??= point)) break;
    places.push(factor * place);
  }
  return places;
}

function finishedIn({ points }: Pick<Slice, 'points'>): ScanPoint[] {
  return points.filter(({ status }) => status === 'done');
}

/** One table over a scan, along its parameter `main`. */
class SpectraOverScan {
  private readonly side: ReturnType<typeof mapSide>;

  constructor(
    private readonly directory: string,
    private readonly table: ScanTable,
    private readonly main: number,
    private readonly spec: DrawnCurve,
  ) {
    this.side = mapSide(table.parameters[main], MOST_CELLS.parameter);
  }

  figures(file: string): Figure[] {
    const xs = readAxis(file, this.spec);
    const stretches = this.ranges()
      .map(([low, high]) => xs.filter((x) => x >= low && x <= high))
      .filter(({ length }) => length > 1);
    return stretches.flatMap((stretch, i) =>
      this.stretchFigures(file, stretch).map((figure) => ({
        ...figure,
        name: numbered(figure.name, i, stretches.length),
      })),
    );
  }

  /** The stretches of the axis, wide enough for the first and the last point of a scan of the colour. */
  private ranges(): Range[] {
    const [first, last = first] = spreadOver(finishedIn(this.table), 2).map((point) => {
      const context = this.contextOf(point);
      return context && this.spec.ranges?.(context);
    });
    if (!first || first.length !== last?.length) return [[-Infinity, Infinity]];
    return first.map((range, i) => extentOf([range, last[i]]));
  }

  private stretchFigures(file: string, xs: readonly number[]): Figure[] {
    const { slices, remark } = slicesOf(this.table, [this.main], MOST_MAPS);
    const sheets = this.readSheets(file, slices, xs);
    const [lowest, highest] = extentOf(sheets.map(({ raster }) => raster.values));
    const { isSigned, decades = MAP_DECADES } = this.spec.signal;
    const quantity = quantityOf(this.spec.signal);
    const size = Math.max(-lowest, highest, 0) || 1;
    const scale: Axis = isSigned
      ? { ...quantity, range: [-size, size] }
      : { ...quantity, log: true, range: rangeBelow(highest, decades) };
    return sheets.flatMap((sheet, i) =>
      this.sheetFigures(sheet, extentOf([xs]), scale).map((figure) => ({
        ...figure,
        name: numbered(figure.name, i, sheets.length),
        caption: captionOf(figure.caption, remark),
      })),
    );
  }

  private contextOf({ index }: ScanPoint): RunContext | undefined {
    return jobForMarks(pointDirectory(this.directory, index)).job?.timeline;
  }

  private position(point: ScanPoint): number {
    return positionOf(this.table, this.main, point);
  }

  private readSheets(file: string, slices: readonly Slice[], xs: readonly number[]): Sheet[] {
    const cells = cellsAbout(xs, MOST_CELLS.axis);
    const sheets = slices.map((slice): Sheet => ({
      slice,
      raster: new Raster(cells, this.side.cells),
      spectra: new Map(
        spreadOver(finishedIn(slice), MOST_SPECTRA).map((point) => [
          point,
          new Thinner(SERIES_BINS / 2),
        ]),
      ),
    }));
    const places = new Map(
      sheets.flatMap(({ slice, raster, spectra }) =>
        slice.points.map((point) => [
          point.index,
          { raster, position: this.position(point), thinner: spectra.get(point) },
        ]),
      ),
    );
    const along = drawnAxis(this.spec);
    const { column, factor = 1 } = this.spec.signal;
    for (const [point, stored, value] of readColumns(file, ['point', along.column, column], true)) {
      const x = along.factor * stored;
      if (x < xs[0] || x > xs[xs.length - 1]) continue;
      const place = places.get(point);
      place?.raster.add(x, place.position, factor * value);
      place?.thinner?.add(x, factor * value);
    }
    return sheets;
  }

  /** A curve for each kind of mark, through the points that have it. */
  private overlays(marked: readonly { point: ScanPoint; context: RunContext }[]): Curve[] {
    const marks = marked.map(({ context }) => this.spec.marks?.(context) ?? []);
    const labels = [...new Set(marks.flat().map(({ label }) => label))];
    return labels.map((name, i) => {
      const x = marks.map((own) => own.find(({ label }) => label === name)?.x ?? NaN);
      const y = marked.map(({ point }, k) => (Number.isNaN(x[k]) ? NaN : this.position(point)));
      return {
        name,
        style: this.side.axis.categories || marked.length < 2 ? 'points' : 'line',
        color: OVERLAY_COLORS[i % OVERLAY_COLORS.length],
        x: Float64Array.from(x, (place) => place || 0),
        y: Float64Array.from(y),
      };
    });
  }

  private sheetFigures({ slice, raster, spectra }: Sheet, xs: Range, scale: Axis): Figure[] {
    const { spec, table, main } = this;
    const marked = spreadOver(finishedIn(slice), MOST_MARKED).flatMap((point) => {
      const context = this.contextOf(point);
      return context ? [{ point, context }] : [];
    });
    const fundamentals = new Set(marked.map(({ context }) => spec.fundamental?.(context)));
    const x = xAxisOf(spec, xs, fundamentals.size === 1 ? [...fundamentals][0] : undefined);
    const title = [spec.map?.title ?? spec.title, slice.description].filter(Boolean).join('. ');
    const overlays = this.overlays(marked);
    const { names, axis } = table.parameters[main];
    const curves = [...spectra].map(([point, thinner]) =>
      curveFrom(names[point.ranks[main]], thinner),
    );
    const stem = pictureStem(spec);
    const map: Figure = {
      name: `${stem}-map`,
      caption: `From ${mapFile(spec.name)}. Where it is grey there is no value.`,
      title,
      x,
      y: this.side.axis,
      curves: overlays,
      grid: raster.toGrid(scale),
      gaps: slice.points
        .filter(({ status }) => status !== 'done')
        .map((point) => ({ y: this.position(point) })),
    };
    const lines: Figure = {
      name: `${stem}-spectra`,
      caption: `${curves.length} of the ${slice.points.length} points.`,
      title,
      x,
      curves,
      legendTitle: axis.label,
      y: {
        ...scale,
        range: scale.log
          ? spectrumRange(curves, SPECTRUM_DECADES)
          : linearRange(curves.map(({ y }) => y)),
      },
      markers: overlays.filter(isUpright).map(({ name, x }) => ({ label: name, x: x[0] })),
    };
    return names.length > 1 ? [map, lines] : [lines];
  }
}

/** Whether a mark is the same at every point, and so holds for all curves of a picture. */
function isUpright({ x }: Curve): boolean {
  return x.every((value) => Math.abs(value - x[0]) < 1e-3 * x[0]);
}

export function spectraFigures(
  directory: string,
  table: ScanTable,
  mapped: readonly DrawnCurve[],
): Figure[] {
  const [main] = byFitnessForAxis(table);
  return mapped.flatMap((spec) => {
    const file = join(directory, mapFile(spec.name));
    if (!isResult(file)) return [];
    const [shown, along] = (readHeader(file).includes('delay') && byDelay(table, file)) || [
      table,
      main,
    ];
    return new SpectraOverScan(directory, shown, along, spec).figures(file);
  });
}
