/** The peaks of one core, and the least time that they allow a piece of work. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { packagePath } from '../../src/core/package.js';
import { scratch } from '../../test/helpers.js';
import { timeProcess } from '../timing.js';

export interface Work {
  readonly flops: number;
  /** Each array counts once if it is read, and once if it is written. */
  readonly bytes: number;
  /** Of the arrays that it goes through. */
  readonly footprint: number;
}

export interface Level {
  readonly name: string;
  readonly capacity: number;
  /** The bytes through which its rate is measured. */
  readonly probe: number;
  readonly bytesPerSecond: number;
}

export interface Peaks {
  readonly flopsPerSecond: number;
  readonly levels: readonly Level[];
}

function cacheSize(level: number, usual: number): number {
  return (
    Number(spawnSync('getconf', [`LEVEL${level}_CACHE_SIZE`], { encoding: 'utf8' }).stdout) || usual
  );
}

function measurePeaks(): Peaks {
  const [second, third] = [cacheSize(2, 2 ** 20), cacheSize(3, 2 ** 25)];
  const levels = [
    { name: 'L2', capacity: second, probe: second / 4 },
    { name: 'L3', capacity: third, probe: 4 * second },
    { name: 'memory', capacity: Infinity, probe: 2 ** 30 },
  ];
  const program = join(scratch(), 'peaks');
  const compile = '${CXX:-c++} -std=c++17 -O2 -march=native -ffp-contract=fast "$0" -o "$1"';
  timeProcess(['sh', '-c', compile, packagePath('bench', 'roofline', 'peaks.cpp'), program]);
  const { output } = timeProcess([program, ...levels.map(({ probe }) => String(probe))]);
  const [flopsPerSecond, ...rates] = output.split(' ').map(Number);
  return {
    flopsPerSecond,
    levels: levels.map((level, i) => ({ ...level, bytesPerSecond: rates[i] })),
  };
}

let measured: Peaks | undefined;
export const machinePeaks = (): Peaks => (measured ??= measurePeaks());

/** The roofline: arithmetic, or else the nearest level that holds the arrays, whichever is slower. */
export function boundOf({ flops, bytes, footprint }: Work): [name: string, seconds: number] {
  const { flopsPerSecond, levels } = machinePeaks();
  const level = levels.find(({ capacity }) => footprint <= capacity) ?? levels[levels.length - 1];
  const [computing, moving] = [flops / flopsPerSecond, bytes / level.bytesPerSecond];
  return computing >= moving ? ['flops', computing] : [level.name, moving];
}
