import { join } from 'node:path';
import { CalculationError } from '../core/errors.js';
import type { SampleRow } from '../propagation/time-loop.js';
import { CsvWriter, type Mark } from './csv-writer.js';
import { reopenFile, reserveFile, sealFile } from './folder/write.js';

export const DIPOLE_FILE = 'dipole.csv';
export const POPULATIONS_FILE = 'populations.csv';
/** The dipole.csv of the probe alone, with its center at t = 0. */
export const PROBE_DIPOLE_FILE = 'probe_dipole.csv';

/** @param further the names of the tables in `Sample.series`. */
export function seriesFiles(further: readonly string[] = []): string[] {
  return [DIPOLE_FILE, POPULATIONS_FILE, ...further.map((name) => `${name}.csv`)];
}

export function vectorColumns(name: string): string[] {
  return ['x', 'y', 'z'].map((axis) => `${name}_${axis}`);
}

/** Streams the `seriesFiles`. The first row decides which columns there are. */
export class SeriesWriter {
  private readonly files: readonly string[];
  private readonly writers: CsvWriter[];

  /** @param marks where to go on in each file. Any rows beyond are dropped. */
  constructor(
    private readonly directory: string,
    private readonly populationNames: readonly string[],
    private readonly further: readonly string[] = [],
    marks: readonly Mark[] = [],
  ) {
    this.files = seriesFiles(further);
    this.writers = marks.map((mark, i) => this.writerOf(i, mark));
  }

  write(row: SampleRow): void {
    if (this.writers.length === 0) this.open(row);
    const { time, field, dipole = [], acceleration = [], energy, populations, series = {} } = row;
    this.writers[0].write([
      time,
      ...field,
      ...dipole,
      ...acceleration,
      ...(energy === undefined ? [] : [energy]),
    ]);
    this.writers[1].writeSteady(time, populations);
    this.further.forEach((name, i) =>
      this.writers[2 + i].write([time, ...Object.values(series[name])]),
    );
  }

  flush(): void {
    for (const writer of this.writers) writer.flush();
  }

  marks(): Mark[] {
    return this.writers.map((writer) => writer.mark());
  }

  sync(): void {
    for (const writer of this.writers) writer.sync();
  }

  /** Throws if another process has taken the folder over, whose rows would pass for this run's. */
  close(): void {
    const writer = this.writers.pop();
    if (!writer) return;
    const path = join(this.directory, this.files[this.writers.length]);
    try {
      const isInPlace = writer.isInPlace();
      writer.close();
      if (!isInPlace) {
        throw new CalculationError(
          `${path} was removed or replaced during the run, perhaps by a run on another machine. Give each run its own --out.`,
        );
      }
      sealFile(path, writer.mark());
    } finally {
      this.close();
    }
  }

  /** While a series grows, it is known by the start of its header. */
  private writerOf(index: number, from: readonly string[] | Mark): CsvWriter {
    const path = join(this.directory, this.files[index]);
    if ('bytes' in from) reopenFile(path);
    else reserveFile(path, from.slice(0, 2).join());
    return new CsvWriter(path, from);
  }

  private open({ dipole, acceleration, energy, series = {} }: SampleRow): void {
    const columns = [
      ...vectorColumns('field'),
      ...(dipole ? vectorColumns('dipole') : []),
      ...(acceleration ? vectorColumns('acceleration') : []),
      ...(energy === undefined ? [] : ['energy']),
    ];
    const further = this.further.map((name) => Object.keys(series[name]));
    for (const names of [columns, this.populationNames, ...further])
      this.writers.push(this.writerOf(this.writers.length, ['t', ...names]));
  }
}
