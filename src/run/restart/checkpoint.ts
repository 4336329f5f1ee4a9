import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../core/errors.js';
import type { Mark } from '../../io/csv-writer.js';
import { hashOfFile } from '../../io/files.js';
import { syncManifest } from '../../io/folder/manifest.js';
import { reserveFile } from '../../io/folder/write.js';
import {
  openingOf,
  readRecordFile,
  type StoredRecord,
  UnreadableRecord,
  writeRecordFile,
} from '../../io/record-file.js';
import { CHECKPOINT_FILE } from '../folder/layout.js';
import type { Identity } from './identity.js';

/** The format covers the header below and what every method's `save` gives. */
const KIND = { name: 'checkpoint', format: 1 };

export interface CheckpointHeader {
  readonly identity: Identity;
  /** The backend and instruction set, on which the last digits depend. */
  readonly kernels: string;
  readonly populationNames: readonly string[];
  /** Of the state. */
  readonly time: number;
  /** How far each of `seriesFiles` had got by then. */
  readonly series: readonly Mark[];
  /** Spent in the time loop so far. */
  readonly seconds: number;
}

export type Checkpoint = StoredRecord<CheckpointHeader>;

export function writeCheckpoint(
  directory: string,
  checkpoint: Checkpoint,
  isDurable: boolean,
): void {
  const path = join(directory, CHECKPOINT_FILE);
  reserveFile(path, openingOf(KIND));
  if (isDurable) syncManifest(directory);
  writeRecordFile(path, KIND, checkpoint, isDurable);
}

export function refusal(
  directory: string,
  problem: string,
  remedy = 'Start again with --force, or choose another folder with --out.',
): InputError {
  return new InputError(problem, remedy, { file: join(directory, CHECKPOINT_FILE) });
}

/** Refuses a checkpoint unless the rows that lead up to it are whole. */
export function assertSeriesIntact(
  directory: string,
  files: readonly string[],
  { series }: CheckpointHeader,
): void {
  series.forEach(({ bytes, sha256 }, i) => {
    const path = join(directory, files[i]);
    if (existsSync(path) && hashOfFile(path, bytes).digest('hex') === sha256) return;
    const fault = existsSync(path) ? 'has been cut or changed' : 'has gone';
    const remedy =
      'Move it away and start again with --force, or choose another folder with --out.';
    throw refusal(
      directory,
      `${files[i]} ${fault} since this checkpoint was written`,
      existsSync(path) ? remedy : undefined,
    );
  });
}

export function findCheckpoint(directory: string): Checkpoint | undefined {
  const path = join(directory, CHECKPOINT_FILE);
  try {
    return existsSync(path) ? readRecordFile(path, KIND) : undefined;
  } catch (error) {
    const fault =
      error instanceof UnreadableRecord ? error.message : `cannot be read (${messageOf(error)})`;
    throw refusal(directory, `the checkpoint ${fault}`);
  }
}
