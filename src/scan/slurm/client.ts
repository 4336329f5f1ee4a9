/** Slurm's commands. Their arguments never pass through a shell. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InputError, systemErrorCode } from '../../core/errors.js';
import { parseSlurmTime } from '../../run/campaign/schema.js';

export const SLURM_COMMANDS = ['sbatch', 'scancel', 'scontrol', 'squeue'] as const;
type Command = (typeof SLURM_COMMANDS)[number];

export class SlurmMissing extends InputError {
  constructor(command: string) {
    super(
      `Slurm's ${command} is not on the PATH`,
      "Submit from a cluster's login node, or leave out --slurm to run here.",
    );
  }
}

export interface QueuedJob {
  /** `123`, or `123_4` for a task of an array. */
  readonly id: string;
  /** As Slurm has it: `PENDING`, `RUNNING`, ... */
  readonly state: string;
  readonly reason: string;
}

const REMEDY = 'Check the keys under slurm, and that `sinfo` shows the cluster.';

function call(command: Command, args: readonly string[], input = ''): Promise<string> {
  // A user's defaults for squeue, such as SQUEUE_STATES, would hide jobs from us.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => command !== 'squeue' || !/^SQUEUE_/.test(name)),
  );
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { env, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (systemErrorCode(error) === 'ENOENT') return reject(new SlurmMissing(command));
      const lines = stderr.replaceAll(`${command}: error: `, '').trim().split('\n');
      reject(new InputError(`${command} says: ${lines.join('; ') || error.message}`, REMEDY));
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}

export function findCommand(command: Command): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, command)).find(existsSync);
}

/** The most tasks in one array, from what `scontrol show config` prints. */
export function arrayLimitIn(configuration: string): number {
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(configuration)?.[1] ?? Infinity),
  );
  // One array must not take all the room that the cluster has for jobs.
  const jobs = Number(/^MaxJobCount\s*=\s*(\d+)/m.exec(configuration)?.[1] ?? Infinity);
  return Math.min(...limits, Math.ceil(jobs / 2));
}

export async function arrayLimit(): Promise<number> {
  return arrayLimitIn(await call('scontrol', ['show', 'config']));
}

/** Gives the job's number. The job waits until it is released. */
export async function submitHeld(script: string, options: readonly string[]): Promise<string> {
  const answer = await call('sbatch', ['--parsable', '--hold', ...options], script);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (id === undefined) throw new InputError(`sbatch gave no job number: ${answer.trim()}`, REMEDY);
  return id;
}

export async function release(ids: readonly string[]): Promise<void> {
  await call('scontrol', ['release', ids.join(',')]);
}

export async function cancel(ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await call('scancel', ids);
}

export async function requeue(id: string): Promise<void> {
  await call('scontrol', ['requeue', id]);
}

/** The jobs that have not ended. Asking by name, squeue takes no offence at old numbers. */
export async function findQueued(name: string, ids: readonly string[]): Promise<QueuedJob[]> {
  const options = ['--noheader', '--all', '--array', `--name=${name}`, '--format=%i %T %r'];
  return (await call('squeue', options))
    .split('\n')
    .map((line) => line.trim().split(' '))
    .filter(([id]) => ids.includes(id.split('_')[0]))
    .map(([id, state, ...reason]) => ({ id, state, reason: reason.join(' ') }));
}

/** In seconds, and infinite for a job with no limit. */
export async function timeOf(id: string): Promise<{ limit: number; left: number }> {
  const answer = await call('squeue', ['--noheader', '--all', `--jobs=${id}`, '--format=%l %L']);
  const [limit = '', left = ''] = answer.trim().split(' ');
  if (limit === 'UNLIMITED') return { limit: Infinity, left: Infinity };
  const seconds = parseSlurmTime(limit);
  if (seconds === undefined) throw new InputError(`squeue gave no time limit for ${id}`, REMEDY);
  return { limit: seconds, left: parseSlurmTime(left) ?? 0 };
}
