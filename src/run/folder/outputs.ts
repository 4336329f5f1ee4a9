/**
 * The names that a command will write, known before it starts, so that a file in the way is refused
 * then. A name that is missed here is still never replaced: the clash is only found later.
 */
import { join } from 'node:path';
import type { Job } from '../job.js';
import type { MethodName } from '../catalogue.js';
import { valueAt } from '../../io/run-file/source.js';
import { namesIn } from '../../io/files.js';
import { cubeName, FCIDUMP_FILE, MOLDEN_FILE } from '../../targets/molecule/files.js';
import { PLOTS_FOLDER, REPORT_FILE } from '../../io/plot/files.js';
import {
  DIPOLE_FILE,
  HOLES_FILE,
  POPULATIONS_FILE,
  PROBE_DIPOLE_FILE,
  seriesFiles,
} from '../../io/series.js';
import { CHECKPOINT_FILE } from '../restart/checkpoint.js';
import {
  AVERAGE_FILE,
  averageFile,
  HDF5_FILE,
  mapFile,
  MAPPED_TABLES,
  SCAN_FILE,
  WEIGHTS_FILE,
} from './layout.js';
import { SUMMARY_FILE } from './summary.js';

/** A run file, with or without its defaults. */
type Settings = unknown;

function has(settings: Settings, ...key: (string | number)[]): boolean {
  return valueAt(settings, key) !== undefined;
}

function lists(settings: Settings, key: string, name: string): boolean {
  return [valueAt(settings, [key])].flat().includes(name);
}

function when(condition: boolean, ...names: string[]): string[] {
  return condition ? names : [];
}

function asFiles(tables: readonly string[]): string[] {
  return tables.map((table) => `${table}.csv`);
}

function electronTables(settings: Settings, ...own: string[]): string[] {
  const detector = when(has(settings, 'photoelectrons', 'detector'), 'detector');
  const tables = ['photoelectrons', 'partial_waves', 'momentum_map', ...detector, ...own];
  return when(lists(settings, 'observe', 'photoelectrons'), ...tables);
}

const STATES_TABLES = ['states', 'dipole_matrix'];

/** What each method adds to a run's folder, each as `<name>.csv`. */
const METHOD_TABLES: Record<MethodName, (settings: Settings) => string[]> = {
  sae: (settings) => electronTables(settings, 'rydberg'),
  tdcis: (settings) => electronTables(settings),
  floquet: (settings) => [
    ...when(lists(settings, 'observe', 'photoelectrons'), 'channels', 'angular_distributions'),
    ...when(
      ['cycles', 'duration', 'intensityFwhm', 'fieldFwhm', 'sigma'].some((key) =>
        has(settings, 'pulses', 0, key),
      ),
      'envelope_rates',
    ),
  ],
  rtcc: (settings) => when(has(settings, 'states'), ...STATES_TABLES),
  tdeomcc: () => STATES_TABLES,
  response: (settings) => [
    'polarizability',
    ...when(has(settings, 'target', 'atom'), 'photoionization', 'resonances', 'line_shapes'),
  ],
};

/** The spectra that are made from the stored series. */
export function spectrumFiles(settings: Settings): string[] {
  const observes = (name: string): boolean => lists(settings, 'observe', name);
  return asFiles([
    ...['hhg', 'gabor', 'absorption'].filter(observes),
    ...when(observes('hhg') && valueAt(settings, ['method']) === 'tdcis', 'hhg_channels'),
    ...when(observes('absorption') && has(settings, 'probe'), 'transient_absorption'),
  ]);
}

/** A run's files, but for its settings and the copies of its inputs. */
export function runFiles(job: Job): string[] {
  const own = [SUMMARY_FILE, ...asFiles(METHOD_TABLES[job.method](job.filled))];
  const { timeline } = job;
  if (!timeline) return own;
  return [
    ...own,
    CHECKPOINT_FILE,
    ...seriesFiles(timeline.plan.series),
    ...when(timeline.probe !== undefined, PROBE_DIPOLE_FILE),
    ...spectrumFiles(job.filled),
    ...(timeline.plan.density?.times ?? []).map((_, frame) => cubeName(frame)),
  ];
}

/** The same for `attoprop states`. */
export function statesFiles(method: MethodName, settings: Settings): string[] {
  return [
    SUMMARY_FILE,
    ...asFiles(when(has(settings, 'states'), ...STATES_TABLES)),
    ...when(method === 'response' && has(settings, 'target', 'atom'), 'resonances.csv'),
    ...when(lists(settings, 'export', 'molden'), MOLDEN_FILE),
    ...when(lists(settings, 'export', 'fcidump'), FCIDUMP_FILE),
  ];
}

/** What is collected from the points of a scan, which have `pointFiles` among them. */
export function scanFiles(pointFiles: readonly string[], isAveraged: boolean): string[] {
  const tables = MAPPED_TABLES.filter((table) => pointFiles.includes(`${table}.csv`));
  return [
    ...[SUMMARY_FILE, SCAN_FILE, HDF5_FILE, ...tables.map(mapFile)],
    ...when(isAveraged, AVERAGE_FILE, WEIGHTS_FILE, ...tables.map(averageFile)),
  ];
}

/** The pictures that are drawn of each file, where they have other names than the file's own. */
const PICTURES: Readonly<Record<string, string>> = {
  [DIPOLE_FILE]: 'field|dipole|acceleration|energy',
  [POPULATIONS_FILE]: 'populations|ground-state|final-populations',
  [HOLES_FILE]: 'coherences',
  'absorption.csv': 'absorption|cross-section',
  'photoelectrons.csv': 'photoelectrons|anisotropy|photoelectron-channels',
  'channels.csv': 'partial-rates',
  'states.csv': 'valence-states|core-states',
  'compare.csv': 'compare|compare-residual',
  'rabbit.csv': 'rabbit-(delays|beats|pulse)',
  [AVERAGE_FILE]: 'yield-average',
  [SCAN_FILE]:
    'scan-(ionization|rate|(quasi)?energy|norm|photoelectron-yield|(\\w+-)+(populations?|energy))(-map)?',
};

function picturesOf(file: string): string {
  if (Object.hasOwn(PICTURES, file)) return PICTURES[file];
  const stem = /^(\w+)\.csv$/.exec(file)?.[1].replaceAll('_', '-');
  return stem?.replace(/-map$/, '-(map|spectra)') ?? '';
}

/** The report of these files: its page, and those of its pictures' names that are taken in `out`. */
export function reportFiles(out: string, files: readonly string[]): string[] {
  const drawn = new RegExp(`^(${files.map(picturesOf).filter(Boolean).join('|')})(-\\d+)?\\.svg$`);
  const taken = namesIn(join(out, PLOTS_FOLDER)).filter((name) => drawn.test(name));
  return [REPORT_FILE, ...['', ...taken].map((name) => `${PLOTS_FOLDER}/${name}`)];
}
