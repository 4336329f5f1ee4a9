/** The keys that say how calculations are carried out: `scan`, `average`, `slurm` and `checkpoint`. */
import * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { splitQuantity } from '../../core/units.js';
import {
  choice,
  converted,
  expecting,
  integer,
  number,
  type Quantity,
  section,
} from '../../io/run-file/fields.js';
import { averageSchema } from './average-schema.js';

export const MOST_POINTS = 10_000;

const VALUES = 'a list of values, or a range such as { from: 0 fs, to: 2 fs, points: 5 }';
const end = z.union([z.number(), z.string()], expecting('a number or a quantity, such as 2 fs'));

const rangeSchema = section(
  {
    from: end.describe('The first value.'),
    to: end.describe('The last value.'),
    points: number(
      'a whole number from 2 up',
      (value) => Number.isInteger(value) && value >= 2,
    ).describe('How many values, with both ends.'),
    spacing: choice(['linear', 'log'])
      .optional()
      .describe('Equal differences, or equal ratios. Default: linear.'),
  },
  '{ from: 0 fs, to: 2 fs, points: 5 }',
);

const listSchema = z.array(z.unknown(), expecting(VALUES)).min(1, expecting(VALUES));

const scanSchema = z.record(
  z.string(),
  z.union([listSchema, rangeSchema], expecting(VALUES)),
  expecting('paths with their values, such as { pulses.0.cep: [0 deg, 90 deg] }'),
);

export type ScanRange = z.output<typeof rangeSchema>;

const SECONDS = new Map(Object.entries({ s: 1, min: 60, h: 3600, d: 86_400 }));
const PREFIXES = 'kmgt';
const CLOCK_TIME = 'a time on the clock in s, min, h or d, such as 10 min';
const TIME_LIMIT = 'a time such as 90 min, 12 h or 2 d, or in the form 1-12:00:00';
const GPUS = 'a number of GPUs such as 1, or a type and a number such as a100:1';
const MEMORY = 'a size such as 500 MB or 4 GB';

/** Slurm's forms: minutes, m:s, h:m:s, d-h, d-h:m and d-h:m:s. In seconds. */
export function parseSlurmTime(text: string): number | undefined {
  const match = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text.trim());
  if (!match) return undefined;
  const parts = match[2].split(':').map(Number);
  const hasHours = match[1] !== undefined || parts.length === 3;
  const [hours, minutes = 0, seconds = 0] = hasHours ? parts : [0, ...parts];
  return ((Number(match[1] ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds;
}

function parseClockTime(text: string): number | undefined {
  const parts = splitQuantity(text);
  const size = parts && SECONDS.get(parts.unit);
  return parts && size && parts.value * size;
}

/** In bytes. As in Slurm, the prefixes are powers of 1024, and a bare number is in megabytes. */
export function parseMemory(text: string): number | undefined {
  const parts = splitQuantity(text);
  const match = parts && /^(?:([kmgt])(?:i?b)?)?$/.exec(parts.unit.toLowerCase());
  return match ? parts.value * 1024 ** (1 + PREFIXES.indexOf(match[1] ?? 'm')) : undefined;
}

function positive(
  wanted: string,
  parse: (text: string) => number | undefined,
): z.ZodType<number, Quantity> {
  return converted(wanted, (input) => {
    const value = parse(String(input));
    if (value !== undefined && value > 0 && value <= Number.MAX_SAFE_INTEGER) return value;
    throw new InputError(`"${input}" is not valid here`, `Give ${wanted}.`);
  });
}

function name(wanted: string): z.ZodType<string, Quantity> {
  return converted(wanted, (input) => {
    if (/^\P{Cc}+$/u.test(String(input))) return String(input);
    throw new InputError('it is empty or has a control character', `Give ${wanted}.`);
  });
}

/** What follows `gpu:` in Slurm's --gres. */
const gpuRequest = converted(GPUS, (input) => {
  const request = String(input).trim();
  if (/^([a-z][\w.-]*:|\d[\w.-]*[a-z][\w.-]*:)?[1-9]\d{0,2}$/i.test(request)) return request;
  throw new InputError(`"${input}" is not valid here`, `Give ${GPUS}, or leave it out.`);
});

/** Wall-clock time in seconds, in which atomic units have no place. */
const clockTime = positive(CLOCK_TIME, parseClockTime);

const slurmSchema = section(
  {
    partition: name('the name of a partition').describe(
      "The partition to submit to. Default: the cluster's.",
    ),
    account: name('the name of an account').describe(
      "The account to charge. Default: the cluster's.",
    ),
    time: positive(TIME_LIMIT, (text) => parseSlurmTime(text) ?? parseClockTime(text)).describe(
      "The time limit of each task; a bare number is in minutes. A task that needs longer checkpoints and requeues. Default: the cluster's.",
    ),
    margin: clockTime.describe(
      'How long before its limit a task checkpoints and requeues. Default: a tenth of the limit, from 20 s to 5 min.',
    ),
    memory: positive(MEMORY, parseMemory).describe(
      "The memory of each task, in powers of 1024; a bare number is in MB. Default: the cluster's.",
    ),
    gpus: gpuRequest.describe('The GPUs of each task. Default: none.'),
    concurrency: integer(1, 1e6).describe('The most tasks that run at once. Default: no limit.'),
    maxTasks: integer(1, 1e6).describe(
      "The most tasks in the array; more points are packed. Default: the cluster's limit.",
    ),
  },
  '{ partition: short, time: 2 h }',
).partial();

export type SlurmSettings = z.output<typeof slurmSchema>;

const checkpointSchema = section(
  { interval: clockTime.describe('The time on the clock between checkpoints. Default: 1 min.') },
  '{ interval: 10 min }',
).partial();

export const campaignKeys = {
  scan: scanSchema
    .optional()
    .describe('Values for keys, by dotted path. Every combination is run.'),
  average: averageSchema
    .optional()
    .describe('What an experiment averages over. It is run as a scan.'),
  slurm: slurmSchema.optional().describe('What --slurm asks of the cluster.'),
  checkpoint: checkpointSchema
    .optional()
    .describe('How often a run in time is saved, for --resume.'),
};
