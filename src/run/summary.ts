import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MethodName, ResultsByMethod } from '../input/methods/index.js';
import { writeFileAtomically } from '../output/files.js';

export const SUMMARY_FILE = 'summary.json';

/** The version of the results' layout: of `summary.json`, and of the tables beside it. */
export const RESULTS_FORMAT = 1;

export interface SummaryHeader {
  readonly format: number;
  /** Of the program. */
  readonly version: string;
  readonly method: MethodName;
  readonly backend: string;
  readonly instructionSet?: string;
  readonly warnings: readonly string[];
}

export interface Timing {
  /** Seconds from the checked input to the last spectrum. */
  readonly total: number;
  /** Seconds in the time loop. */
  readonly propagation: number;
  readonly peakMemoryBytes: number;
}

/** `summary.json` of a finished run. */
export type Summary = {
  [Method in MethodName]: SummaryHeader & {
    readonly method: Method;
    readonly status: 'done';
    readonly results: ResultsByMethod[Method];
    /** The sizes that the basis grew to. */
    readonly reached: Readonly<Record<string, number>>;
    readonly timing: Timing;
  };
}[MethodName];

export interface UnfinishedSummary extends SummaryHeader {
  readonly status: 'running' | 'interrupted' | 'failed';
  readonly error?: string;
}

function serialize(summary: Summary | UnfinishedSummary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}

export function writeSummary(directory: string, summary: Summary | UnfinishedSummary): void {
  writeFileAtomically(join(directory, SUMMARY_FILE), serialize(summary));
}

/** Says why a run stopped, as far as the disk allows. It never throws, lest it hide the first fault. */
export function recordStop(directory: string, summary: UnfinishedSummary): void {
  try {
    writeSummary(directory, summary);
  } catch {
    try {
      // On a full disk there may still be room in the block that the old summary has.
      writeFileSync(join(directory, SUMMARY_FILE), serialize(summary));
    } catch {
      // The exit code and the message remain.
    }
  }
}
