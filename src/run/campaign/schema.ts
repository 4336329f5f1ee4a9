import { averageSchema } from './average-schema.js';
import { section } from '../../io/run-file/fields.js';
import { scanSchema } from './scan-schema.js';
import { clockTime, slurmSchema } from './slurm-schema.js';

const checkpointSchema = section(
  { interval: clockTime.describe('The time on the clock between checkpoints. Default: 1 min.') },
  '{ interval: 10 min }',
).partial();

/** The keys that say how calculations are carried out, whatever their method. */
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
