import { join } from 'node:path';
import type { Job } from './job.js';
import type { Simulation } from '../contracts/plan.js';
import * as cube from '../observables/density/cube.js';
import { writePieces } from '../io/folder/write.js';
import { cubeName } from '../targets/molecule/files.js';

/** Writes each frame of the density whose nearest row is the one at `time`. */
export function writeDueFrames(
  directory: string,
  { plan: { density }, time: { start, sample } }: Job,
  simulation: Pick<Simulation<unknown>, 'densityChange'>,
  time: number,
): void {
  const rowAt = (when: number): number => Math.round((when - start) / sample);
  density?.times.forEach((wanted, frame) => {
    const change = rowAt(wanted) === rowAt(time) && simulation.densityChange?.(time);
    if (change) writePieces(join(directory, cubeName(frame)), cube.cubeText(change, density, time));
  });
}
