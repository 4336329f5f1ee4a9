import { basename, join } from 'node:path';
import { packagePath } from '../../core/package.js';
import type { SlurmSettings } from '../../run/campaign/schema.js';
import { SLURM_FOLDER } from '../../run/folder/layout.js';

export type Role = 'array' | 'collect';

/** One word for the shell, whatever `text` holds. */
export function quote(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Plain, since squeue reads a name as a list. */
export function jobName(out: string): string {
  const plain = basename(out).replace(/[^\w.-]+/g, '_');
  return `attoprop-${plain.slice(0, 40)}`;
}

export function scriptFile(role: Role): string {
  return `${SLURM_FOLDER}/${role}.sh`;
}

/** The logs that Slurm will write for a job, as `logOption` names them. */
export function logFiles(out: string, role: Role, id: string, tasks: number): string[] {
  const ofTasks = Array.from({ length: tasks }, (_, task) => `${id}_${task}`);
  const numbers = out.includes('\\') ? ['0'] : role === 'array' ? ofTasks : [id];
  return numbers.map((number) => `${SLURM_FOLDER}/${role}-${number}.log`);
}

/** In the name of a log, Slurm expands `%` unless there is a backslash, which it then drops. */
function logOption(out: string, role: Role): string {
  const folder = join(out, SLURM_FOLDER);
  if (folder.includes('\\'))
    return `--output=${join(folder, `${role}-0.log`).replaceAll('\\', '\\\\')}`;
  const name = role === 'array' ? 'array-%A_%a.log' : 'collect-%j.log';
  return `--output=${join(folder.replaceAll('%', '%%'), name)}`;
}

/**
 * What sbatch is told. These are arguments and not #SBATCH lines, which have a quoting of their
 * own and yield to variables such as SBATCH_PARTITION.
 */
export function jobOptions(out: string, role: Role, settings: SlurmSettings): string[] {
  const { partition, account, time, memory, gpus } = settings;
  const given = Object.entries({
    partition,
    account,
    time: time && Math.ceil(time / 60),
    mem: memory && `${Math.ceil(memory / 1024 ** 2)}M`,
    gres: role === 'array' ? gpus && `gpu:${gpus}` : undefined,
  }).filter(([, value]) => value !== undefined);
  return [
    `--job-name=${jobName(out)}`,
    `--chdir=${out}`,
    logOption(out, role),
    '--open-mode=append',
    '--requeue',
    '--nodes=1',
    '--ntasks=1',
    '--cpus-per-task=1',
    ...given.map(([name, value]) => `--${name}=${value}`),
  ];
}

export function arrayOption(tasks: number, { concurrency }: SlurmSettings): string {
  return `--array=0-${tasks - 1}${concurrency === undefined ? '' : `%${concurrency}`}`;
}

/** With `exec`, the signals that Slurm sends to the script reach the program itself. */
export function jobScript(out: string, role: Role, options: readonly string[]): string {
  const command = [process.execPath, packagePath('dist', 'cli', 'main.js'), 'slurm-job', role, out];
  const record = options.map((option) => `#   ${quote(option).replace(/\p{Cc}/gu, '?')}`);
  return [
    '#!/bin/sh',
    '# attoprop gave this script to sbatch with:',
    ...record,
    `exec ${command.map(quote).join(' ')}`,
    '',
  ].join('\n');
}
