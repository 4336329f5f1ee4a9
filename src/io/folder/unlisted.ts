/**
 * What attoprop wrote in a folder that has no list of files, as version 0.1 left them all. A file
 * counts if the folder's summary and settings call for it, and it begins as that version wrote it.
 */
import { join } from 'node:path';
import { unlessFails } from '../../core/errors.js';
import { beginningOf, namesIn } from '../files.js';
import type { Manifest, ManifestEntry } from './manifest.js';

/** What the folder says of itself. */
interface Account {
  readonly method?: string;
  readonly kind?: 'run' | 'states' | 'scan';
  /** The text of run.yaml, if that is there. */
  readonly settings?: string;
}

const WHOLE = 1 << 24;
const PREAMBLE = /^# (Every default is filled in|The scan, with the axis that its spectra share)\./;
const CHECKPOINT = 'attoprop checkpoint ';

/** For each table of a run: its first columns, the methods that write it, and the word that asks for it. */
const TABLES: Readonly<Record<string, readonly [columns: string, methods: RegExp, word?: string]>> =
  {
    dipole: ['t,field_x,field_y,field_z,dipole_x,', /^(sae|tdcis|rtcc|tdeomcc|)$/],
    populations: ['t,ground', /^(sae|tdcis|rtcc|tdeomcc|)$/],
    holes: ['t,dipole_', /^(tdcis|)$/],
    probe_dipole: ['t,field_x,field_y,field_z,dipole_x,', /./, 'probe'],
    hhg: ['omega,order,energy_ev,intensity', /./, 'hhg'],
    hhg_channels: ['omega,order,energy_ev,intensity_', /tdcis/, 'hhg'],
    gabor: ['t,omega,order,energy_ev,intensity', /./, 'gabor'],
    absorption: ['omega,energy_ev,response,cross_section,', /./, 'absorption'],
    transient_absorption: ['omega,energy_ev,delay,response_probe,', /./, 'probe'],
    photoelectrons: ['energy,energy_ev,density', /sae|tdcis/, 'photoelectrons'],
    partial_waves: ['energy,energy_ev,l0', /sae|tdcis/, 'photoelectrons'],
    momentum_map: ['p_u,p_v,p_x,p_y,p_z,density', /sae|tdcis/, 'photoelectrons'],
    detector: ['energy,energy_ev,density', /sae|tdcis/, 'detector'],
    rydberg: ['n,energy,energy_ev,population,density', /sae/, 'photoelectrons'],
    channels: ['photons,energy,energy_ev,rate,', /floquet/],
    angular_distributions: ['theta_deg,photons_', /floquet/],
    envelope_rates: ['field,intensity_w_cm2,quasienergy,', /floquet/],
    states: ['state,name,irrep,energy,', /rtcc|tdeomcc/],
    dipole_matrix: ['bra,ket,dipole_x,', /rtcc|tdeomcc/],
    polarizability: ['energy,energy_ev,xx,', /response/],
    photoionization: ['energy,energy_ev,cross_section,cross_section_mb', /response/],
    resonances: ['configuration,energy,energy_ev,width,', /response/],
    line_shapes: ['resonance,epsilon,energy,', /response/],
  };

/** The other files of a run or a scan: how they are named and begin, and what must call for them. */
const OTHERS: readonly (readonly [RegExp, RegExp, kind: Account['kind'], word?: string])[] = [
  [/^scan\.csv$/, /^point,.*,status\b/, 'scan'],
  [/^scan\.h5$/, /^\x89HDF/, 'scan'],
  [/^(hhg|(transient_)?absorption)_map\.csv$/, /^point,.*,omega,(order,)?energy_ev,/, 'scan'],
  [/^(photoelectrons|detector)_map\.csv$/, /^point,.*,energy,energy_ev,density/, 'scan'],
  [
    /^(hhg|(transient_)?absorption|photoelectrons|detector)_average\.csv$/,
    /^point,.*\benergy_ev,/,
    'scan',
    'average',
  ],
  [/^average\.csv$/, /^point\b/, 'scan', 'average'],
  [/^weights\.csv$/, /^point,average,weight\n/, 'scan', 'average'],
  [/^density_\d{4}\.cube$/, /^Electron density less that of the ground state/, 'run', 'density'],
  [/^orbitals\.molden$/, /^\[Molden Format\]\n\[Atoms\] AU\n/, 'states', 'molden'],
  [/^FCIDUMP$/, /^ &FCI NORB=\d+,NELEC=\d+,MS2=0,\n/, 'states', 'fcidump'],
];

/** How the tables of the analyses begin. Each belongs to the record whose name starts its own. */
const ANALYSES: Readonly<Record<string, RegExp>> = {
  'compare.csv': /^.*\bmeasured,.*\bcalculated,.*\bweighted_residual/,
  'compare_fit.csv': /^.*,misfit,calculated/,
  'rabbit.csv': /^point,.*\border,energy_ev,phase,/,
  'rabbit_yields.csv': /^point,.*\border,delay_fs,yield/,
  'rabbit_pulse.csv': /^point,.*\bt_as,retrieved/,
  'attosecond.csv': /^point,.*\bt,t_fs,power/,
  'attosecond_bursts.csv': /^point,.*\bfrom_ev,to_ev,/,
};

const COPY = /^(pulse-\d+|geometry|basis(-\w+)?|potential|point-charges)(\.[^.]*)?$/;
const REPORT = /^<!doctype html>\n[^]*<header><h1>.* attoprop \d+\.\d+\.\d+<\/p><nav>/;
const PICTURE = /^<!-- Drawn by attoprop, which replaces this file\. -->/;

function parsed(path: string): Record<string, unknown> {
  const value = unlessFails((): unknown => JSON.parse(beginningOf(path, WHOLE) ?? ''));
  return (value ?? {}) as Record<string, unknown>;
}

function accountOf(folder: string): Account {
  const { format, version, method, status, warnings, scan, reached } = parsed(
    join(folder, 'summary.json'),
  );
  const isSummary =
    format === 1 &&
    typeof version === 'string' &&
    typeof status === 'string' &&
    Array.isArray(warnings);
  if (isSummary && typeof method === 'string') {
    const kind = scan ? 'scan' : status === 'done' && !reached ? 'states' : 'run';
    return { method, kind, settings: beginningOf(join(folder, 'run.yaml'), WHOLE) };
  }
  // A checkpoint vouches for its series.
  const hasCheckpoint = beginningOf(join(folder, 'checkpoint.bin'))?.startsWith(CHECKPOINT);
  return hasCheckpoint ? { method: '' } : {};
}

/** The files of one folder, each looked at when it is asked for. */
class Evidence {
  private readonly account: Account;
  private page?: string;

  constructor(private readonly folder: string) {
    this.account = accountOf(folder);
  }

  entryOf(name: string): ManifestEntry | undefined {
    const [first, inner] = name.split('/');
    if (inner === undefined) return this.ofResults(name) ?? this.ofAnalysis(name);
    if (first === 'plots') return this.ofPicture(name, inner);
    return first === 'slurm' ? this.ofJobs(name, inner) : undefined;
  }

  private ofResults(name: string): ManifestEntry | undefined {
    const { method, kind, settings } = this.account;
    if (method === undefined) return undefined;
    if (name === 'checkpoint.bin') return this.beginning(name, CHECKPOINT);
    const table = name.replace(/\.csv$/, '');
    if (name !== table && Object.hasOwn(TABLES, table) && kind !== 'scan') {
      const [columns, methods, word] = TABLES[table];
      return methods.test(method) && this.asks(word) ? this.beginning(name, columns) : undefined;
    }
    if (!kind) return undefined;
    if (name === 'summary.json') return this.beginning(name, /^[^]{1,40}/);
    // Without its first line it is listed all the same, and so counts as changed.
    if (name === 'run.yaml')
      return { name, begins: PREAMBLE.exec(settings ?? '')?.[0] ?? '# Every default' };
    if (COPY.test(name)) return this.ofCopy(name);
    const other = OTHERS.find(([names]) => names.test(name));
    return other?.[2] === kind && this.asks(other[3]) ? this.beginning(name, other[1]) : undefined;
  }

  /** In a folder where the user keeps run files, it may be the original and not a copy. */
  private ofCopy(name: string): ManifestEntry | undefined {
    const isRunFile = (other: string): boolean =>
      other !== 'run.yaml' &&
      (/\.ya?ml$/.test(other) ||
        (other.endsWith('.json') && 'target' in parsed(join(this.folder, other))));
    if (!this.account.settings?.includes(`: ${name}\n`) || namesIn(this.folder).some(isRunFile))
      return undefined;
    const entry = this.beginning(name, /^[^]{1,400}/);
    return entry && { ...entry, stays: true };
  }

  private ofAnalysis(name: string): ManifestEntry | undefined {
    if (name === 'report.html')
      return this.report() ? this.beginning(name, /^[^]{1,300}/) : undefined;
    const analysis = /^(compare|rabbit|attosecond)/.exec(name)?.[1];
    const start = name === `${analysis}.json` ? /^[^]{1,40}/ : analysis && ANALYSES[name];
    if (!start) return undefined;
    const { format, findings, warnings } = parsed(join(this.folder, `${analysis}.json`));
    const isRecord =
      typeof format === 'number' && Array.isArray(findings) && Array.isArray(warnings);
    return isRecord ? this.beginning(name, start) : undefined;
  }

  /** One that the report does not show may be the user's copy of one that it did. */
  private ofPicture(name: string, file: string): ManifestEntry | undefined {
    const entry = /^[\w.-]+\.svg$/.test(file) ? this.beginning(name, PICTURE) : undefined;
    const isShown =
      entry && this.report().includes(`<figure id="${file.slice(0, -'.svg'.length)}">`);
    return isShown ? entry : entry && { ...entry, stays: true };
  }

  private ofJobs(name: string, file: string): ManifestEntry | undefined {
    const { format, jobs, tasks } = parsed(join(this.folder, 'slurm', 'submission.json'));
    if (format !== 1 || !jobs || !Array.isArray(tasks)) return undefined;
    if (file === 'submission.json') return this.beginning(name, /^[^]{1,40}/);
    if (/^(array|collect)\.sh$/.test(file))
      return this.beginning(name, '#!/bin/sh\n# attoprop gave this script to sbatch');
    return /^(array|collect)-[\d_]+\.log$/.test(file) ? { name, begins: '' } : undefined;
  }

  private report(): string {
    const text = (this.page ??= beginningOf(join(this.folder, 'report.html'), WHOLE) ?? '');
    return REPORT.test(text.slice(0, 1 << 14)) ? text : '';
  }

  private asks(word?: string): boolean {
    const { settings } = this.account;
    return !word || settings === undefined || new RegExp(`[\\s[]${word}[\\s\\],:]`).test(settings);
  }

  private beginning(name: string, start: string | RegExp): ManifestEntry | undefined {
    const text = beginningOf(join(this.folder, name));
    if (text === undefined) return undefined;
    // A run that was killed before its first row leaves an empty series.
    const begins =
      typeof start === 'string'
        ? (text === '' || text.startsWith(start)) && start
        : start.exec(text)?.[0];
    return begins ? { name, begins } : undefined;
  }
}

export function isUnlistedResult(folder: string, name: string): boolean {
  return new Evidence(folder).entryOf(name) !== undefined;
}

export function unlistedFiles(folder: string): Manifest {
  const own = namesIn(folder);
  const inner = ['plots', 'slurm']
    .filter((name) => own.includes(name))
    .flatMap((name) => namesIn(join(folder, name)).map((file) => `${name}/${file}`));
  const evidence = own.length > 0 ? new Evidence(folder) : undefined;
  const entries = [...own, ...inner].flatMap((name) => evidence?.entryOf(name) ?? []);
  return new Map(entries.map((entry) => [entry.name, [entry]]));
}
