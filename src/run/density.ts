import { join } from 'node:path';
import type { Timeline } from './job.js';
import type { Simulation } from '../contracts/plan.js';
import { cubeText } from '../observables/density/cube.js';
import { writePieces } from '../io/folder/write.js';
import { cubeName } from '../targets/molecule/files.js';

/** Writes each frame of the density whose nearest row is the one at `time`. */
export function writeDueFrames(
  directory: string,
  { plan: { density }, time: { start, sample } }: Timeline,
  simulation: Pick<Simulation<unknown>, 'densityChange'>,
  time: number,
): void {
  const rowAt = (when: number): number => Math.round((when - start) / sample);
  density?.times.forEach((wanted, frame) => {
    const change = rowAt(wanted) === rowAt(time) && simulation.densityChange?.(time);
    if (change) writePieces(join(directory, cubeName(frame)), cubeText(change, density, time));
  });
}
