/** The names of all that a run or a scan leaves in its folder. `--force` removes these and no others. */
import { join } from 'node:path';
import { FCIDUMP_FILE, MOLDEN_FILE } from '../../output/molecule-files.js';
import { REPORT_FILE } from '../../output/report/files.js';
import { PROBE_DIPOLE_FILE, SERIES_FILES } from '../../output/series.js';
import { CHECKPOINT_FILE } from '../restart/checkpoint.js';
import { SUMMARY_FILE } from './summary.js';

export const RUN_FILE = 'run.yaml';
export const SCAN_FILE = 'scan.csv';
export const HDF5_FILE = 'scan.h5';
export const POINTS_FOLDER = 'points';
export const TARGETS_FOLDER = 'targets';
/** Copies of the files that a scan's run.yaml names. They may be the next input, and so stay. */
export const FILES_FOLDER = 'files';
export const SLURM_FOLDER = 'slurm';
export const SUBMISSION_FILE = join(SLURM_FOLDER, 'submission.json');

/** What is worked out at the end of a run, each as `<name>.csv`. */
const TABLES = [
  'hhg',
  'hhg_channels',
  'gabor',
  'absorption',
  'transient_absorption',
  'photoelectrons',
  'detector',
  'partial_waves',
  'momentum_map',
  'rydberg',
  'polarizability',
  'photoionization',
  'resonances',
  'line_shapes',
  'states',
  'dipole_matrix',
  'channels',
  'angular_distributions',
  'envelope_rates',
];

export function mapFile(table: string): string {
  return `${table}_map.csv`;
}

export function averageFile(table: string): string {
  return `${table}_average.csv`;
}

export const AVERAGE_FILE = 'average.csv';
export const WEIGHTS_FILE = 'weights.csv';

/** What each command that analyses a folder leaves in it. */
export const ANALYSES = {
  compare: ['compare.json', 'compare.csv', 'compare_fit.csv'],
  rabbit: ['rabbit.json', 'rabbit.csv', 'rabbit_yields.csv', 'rabbit_pulse.csv'],
  attosecond: ['attosecond.json', 'attosecond.csv', 'attosecond_bursts.csv'],
};
export type AnalysisName = keyof typeof ANALYSES;

export const RESULT_FILES: readonly string[] = [
  SUMMARY_FILE,
  RUN_FILE,
  CHECKPOINT_FILE,
  ...SERIES_FILES,
  PROBE_DIPOLE_FILE,
  ...TABLES.flatMap((table) => [`${table}.csv`, mapFile(table), averageFile(table)]),
  AVERAGE_FILE,
  WEIGHTS_FILE,
  ...Object.values(ANALYSES).flat(),
  SCAN_FILE,
  HDF5_FILE,
  REPORT_FILE,
  MOLDEN_FILE,
  FCIDUMP_FILE,
];

export const POINT_NAME = /^\d{4}$/;
/** A target's record, or the dipole of a probe alone. */
export const TARGET_NAME = /^[0-9a-f]{16}\.(bin|csv)$/;
export const SLURM_NAME = /^(submission\.json|(array|collect)(\.sh|-[\d_]+\.log))$/;

export function pointDirectory(directory: string, point: number): string {
  return join(directory, POINTS_FOLDER, String(point).padStart(4, '0'));
}
