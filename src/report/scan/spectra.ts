/** The pictures of a scan's maps of spectra. */
import { join } from 'node:path';
import type { Timeline } from '../../run/job.js';
import { readColumns, readHeader } from '../../io/csv-reader.js';
import { isResult } from '../../io/folder/holdings.js';
import type { Axis, Curve, Figure, Range } from '../../io/plot/browser/figure.js';
import { Thinner } from '../../io/plot/browser/thin.js';
import { extentOf, linearRange, rangeBelow, spectrumRange } from '../../io/plot/ranges.js';
import { cellsAbout, Raster } from '../../io/plot/raster.js';
import { mapFile, pointDirectory } from '../../run/folder/layout.js';
import { curveFrom, SERIES_BINS, SPECTRUM_DECADES } from '../../io/plot/curves.js';
import { captionOf, numbered, spreadOver } from '../../io/plot/figures.js';
import { fundamentalOf, jobForMarks, OVERLAY_COLORS } from '../marks.js';
import { byDelay } from './delay.js';
import { type Kind, KINDS } from './kinds.js';
import { byFitnessForAxis, mapSide, positionOf, type Slice, slicesOf } from './slices.js';
import type { Point, ScanTable } from './table.js';

const MOST_MAPS = 6;
const MOST_CELLS = { energy: 1280, parameter: 160 };
const MOST_SPECTRA = 4;
/** The points of a map at which thresholds and cutoffs are worked out. */
const MOST_MARKED = 24;
const MAP_DECADES = 8;

/** What is gathered of one slice, in one pass over the file for all slices. */
interface Sheet {
  readonly slice: Slice;
  readonly raster: Raster;
  /** The few points whose spectra are also drawn as curves. */
  readonly spectra: ReadonlyMap<Point, Thinner>;
}

/** All points share the energies of the first. */
function readEnergies(file: string): number[] {
  const energies: number[] = [];
  let first: number | undefined;
  for (const [point, energy] of readColumns(file, ['point', 'energy_ev'])) {
    if (point !== (first ??= point)) break;
    energies.push(energy);
  }
  return energies;
}

function finishedIn({ points }: Pick<Slice, 'points'>): Point[] {
  return points.filter(({ status }) => status === 'done');
}

/** The spectra of one kind over a scan, along its parameter `main`. */
class SpectraOverScan {
  private readonly side: ReturnType<typeof mapSide>;

  constructor(
    private readonly directory: string,
    private readonly table: ScanTable,
    private readonly main: number,
    private readonly kind: Kind,
  ) {
    this.side = mapSide(table.parameters[main], MOST_CELLS.parameter);
  }

  figures(file: string): Figure[] {
    const energies = readEnergies(file);
    const stretches = this.ranges()
      .map(([low, high]) => energies.filter((energy) => energy >= low && energy <= high))
      .filter(({ length }) => length > 1);
    return stretches.flatMap((stretch, i) =>
      this.stretchFigures(file, stretch).map((figure) => ({
        ...figure,
        name: numbered(figure.name, i, stretches.length),
      })),
    );
  }

  /** Those of the first and the last point, which differ if the light's colour is scanned. */
  private ranges(): Range[] {
    const [first, last = first] = spreadOver(finishedIn(this.table), 2).map(({ index }) => {
      const { job } = jobForMarks(pointDirectory(this.directory, index));
      return job && this.kind.signedRanges?.(job);
    });
    if (!first || first.length !== last?.length) return [[-Infinity, Infinity]];
    return first.map((range, i) => extentOf([range, last[i]]));
  }

  private stretchFigures(file: string, energies: readonly number[]): Figure[] {
    const { slices, remark } = slicesOf(this.table, [this.main], MOST_MAPS);
    const sheets = this.readSheets(file, slices, energies);
    const [lowest, highest] = extentOf(sheets.map(({ raster }) => raster.values));
    const { quantity, signedRanges, decades = MAP_DECADES } = this.kind;
    const size = Math.max(-lowest, highest, 0) || 1;
    const scale: Axis = signedRanges
      ? { ...quantity, range: [-size, size] }
      : { ...quantity, log: true, range: rangeBelow(highest, decades) };
    return sheets.flatMap((sheet, i) =>
      this.sheetFigures(sheet, extentOf([energies]), scale).map((figure) => ({
        ...figure,
        name: numbered(figure.name, i, sheets.length),
        caption: captionOf(figure.caption, remark),
      })),
    );
  }

  private position(point: Point): number {
    return positionOf(this.table, this.main, point);
  }

  private readSheets(file: string, slices: readonly Slice[], energies: readonly number[]): Sheet[] {
    const cells = cellsAbout(energies, MOST_CELLS.energy);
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
    const { column, factor } = this.kind;
    for (const [point, energy, value] of readColumns(file, ['point', 'energy_ev', column], true)) {
      if (energy < energies[0] || energy > energies[energies.length - 1]) continue;
      const place = places.get(point);
      place?.raster.add(energy, place.position, factor * value);
      place?.thinner?.add(energy, factor * value);
    }
    return sheets;
  }

  /** A curve for each kind of mark, through the points that have it. */
  private overlays(marked: readonly { point: Point; job: Timeline }[]): Curve[] {
    const marks = marked.map(({ job }) => this.kind.marks(job));
    const labels = [...new Set(marks.flat().map(({ label }) => label))];
    return labels.map((name, i) => {
      const x = marks.map((own) => own.find(({ label }) => label === name)?.x ?? NaN);
      const y = marked.map(({ point }, k) => (Number.isNaN(x[k]) ? NaN : this.position(point)));
      return {
        name,
        style: this.side.axis.categories || marked.length < 2 ? 'points' : 'line',
        color: OVERLAY_COLORS[i % OVERLAY_COLORS.length],
        x: Float64Array.from(x, (energy) => energy || 0),
        y: Float64Array.from(y),
      };
    });
  }

  private sheetFigures({ slice, raster, spectra }: Sheet, energies: Range, scale: Axis): Figure[] {
    const { kind, table, main } = this;
    const marked = spreadOver(finishedIn(slice), MOST_MARKED).flatMap((point) => {
      const { job } = jobForMarks(pointDirectory(this.directory, point.index));
      return job ? [{ point, job }] : [];
    });
    const fundamentals = new Set(marked.map(({ job }) => fundamentalOf(job)));
    const x = kind.axis(energies, fundamentals.size === 1 ? [...fundamentals][0] : undefined);
    const title = [kind.title, slice.description].filter(Boolean).join('. ');
    const overlays = this.overlays(marked);
    const { names, axis } = table.parameters[main];
    const curves = [...spectra].map(([point, thinner]) =>
      curveFrom(names[point.ranks[main]], thinner),
    );
    const stem = kind.table.replaceAll('_', '-');
    const map: Figure = {
      name: `${stem}-map`,
      caption: `From ${mapFile(kind.table)}. Where it is grey there is no value.`,
      ...{ title, x, y: this.side.axis, curves: overlays, grid: raster.toGrid(scale) },
      gaps: slice.points
        .filter(({ status }) => status !== 'done')
        .map((point) => ({ y: this.position(point) })),
    };
    const lines: Figure = {
      name: `${stem}-spectra`,
      caption: `${curves.length} of the ${slice.points.length} points.`,
      ...{ title, x, curves, legendTitle: axis.label },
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

export function spectraFigures(directory: string, table: ScanTable): Figure[] {
  const [main] = byFitnessForAxis(table);
  return KINDS.flatMap((kind) => {
    const file = join(directory, mapFile(kind.table));
    if (!isResult(file)) return [];
    const [shown, along] = (readHeader(file).includes('delay') && byDelay(table, file)) || [
      table,
      main,
    ];
    return new SpectraOverScan(directory, shown, along, kind).figures(file);
  });
}
