import { join } from 'node:path';
import type { Row } from '../propagation/time-loop.js';
import { CsvWriter } from './csv-writer.js';

export const DIPOLE_FILE = 'dipole.csv';
export const POPULATIONS_FILE = 'populations.csv';

export function vectorColumns(name: string): string[] {
  return ['x', 'y', 'z'].map((axis) => `${name}_${axis}`);
}

/** Streams `dipole.csv` and `populations.csv`. The first row decides which columns there are. */
export class SeriesWriter {
  private writers: CsvWriter[] = [];

  constructor(
    private readonly directory: string,
    private readonly populationNames: readonly string[],
  ) {}

  write(row: Row): void {
    if (this.writers.length === 0) this.open(row);
    const { time, field, dipole, acceleration = [], energy, populations } = row;
    this.writers[0].write([
      time,
      ...field,
      ...dipole,
      ...acceleration,
      ...(energy === undefined ? [] : [energy]),
    ]);
    this.writers[1].write([time, ...populations]);
  }

  flush(): void {
    for (const writer of this.writers) writer.flush();
  }

  close(): void {
    const [first, second] = this.writers.splice(0);
    try {
      first?.close();
    } finally {
      second?.close();
    }
  }

  private open({ acceleration, energy }: Row): void {
    const vectors = ['field', 'dipole', ...(acceleration ? ['acceleration'] : [])];
    const columns = [
      't',
      ...vectors.flatMap(vectorColumns),
      ...(energy === undefined ? [] : ['energy']),
    ];
    this.writers.push(new CsvWriter(join(this.directory, DIPOLE_FILE), columns));
    this.writers.push(
      new CsvWriter(join(this.directory, POPULATIONS_FILE), ['t', ...this.populationNames]),
    );
  }
}
