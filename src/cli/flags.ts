import { join, parse } from 'node:path';
import { withUserOverrides } from '../input/scan-overrides.js';
import { parseAssignment, Source } from '../input/source.js';
import type { Device } from '../kernels/select.js';

export interface InputFlags {
  readonly set?: readonly string[];
  readonly quiet?: boolean;
  readonly slurm?: boolean;
  readonly threads?: number;
}

export interface RunFlags extends InputFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly resume?: boolean;
  readonly device: Device;
  readonly report: boolean;
}

export function sourceFrom(file: string, { set = [] }: InputFlags): Source {
  // A path that is given twice takes the place of its last mention, since order matters.
  const assignments = set.map(parseAssignment);
  const last = assignments.filter(
    ([path], i) => assignments.findLastIndex(([other]) => other === path) === i,
  );
  return withUserOverrides(Source.fromFile(file), Object.fromEntries(last));
}

export function resultsDirectory(file: string, { out }: RunFlags): string {
  return out ?? join('outputs', parse(file).name);
}
