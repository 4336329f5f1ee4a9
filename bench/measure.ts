import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, readJson, scratch } from '../test/helpers.js';

/** Where `taskset` exists, a command is held to one core, Node's compiler threads included. */
const firstCore = (): string | undefined =>
  /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];
export const PIN: string[] =
  spawnSync('taskset', ['-V']).status === 0 ? ['taskset', '-c', firstCore() ?? '0'] : [];

/** Node would read these certificates at every start, though nothing here uses the network. */
const ENVIRONMENT = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
};

/** Seconds on the clock for the whole process. */
export function timeCommand(command: readonly string[], pinned = true): number {
  const [program, ...args] = [...(pinned ? PIN : []), ...command];
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    env: ENVIRONMENT,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: 1e9,
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  return (performance.now() - start) / 1000;
}

export interface Case {
  readonly out: string;
  readonly command: readonly string[];
  summary(): {
    results: { groundPopulation: number };
    timing: { propagation: number; peakMemoryBytes: number };
    backend: string;
    instructionSet?: string;
  };
}

export function prepareCase(keys: object, ...flags: string[]): Case {
  const folder = scratch({
    'case.json': JSON.stringify({ method: 'sae', target: { atom: 'H' }, ...keys }),
  });
  const out = join(folder, 'out');
  const command = [
    process.execPath,
    CLI,
    'run',
    join(folder, 'case.json'),
    '--out',
    out,
    '--force',
    '--quiet',
    '--threads',
    '1',
    ...flags,
  ];
  return { out, command, summary: () => readJson(out, 'summary.json') };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
