/** Whose each file of a folder is. Only attoprop's own are ever replaced or removed. */
import * as fs from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { InputError, unlessFails } from '../../core/errors.js';
import {
  beginningOf,
  hashOfFile,
  intendedName,
  namesIn,
  PARTIAL,
  removeIfEmpty,
} from '../files.js';
import {
  enter,
  extendManifest,
  hasManifest,
  type Manifest,
  type ManifestEntry,
  type ManifestLine,
  readManifest,
  removeManifest,
  writeManifest,
} from './manifest.js';
import { isUnlistedResult, unlistedFiles } from './unlisted.js';

/** The files that a command reads, in a form that no link or other spelling of a path changes. */
export type Inputs = ReadonlySet<string>;

const REASONS = {
  input: 'an input of this command',
  changed: 'changed since attoprop wrote it',
  foreign: 'not written by attoprop',
};
type Standing = 'absent' | 'ours' | keyof typeof REASONS;

/** A file that is in the way of a result. */
export interface Clash {
  readonly path: string;
  readonly standing: keyof typeof REASONS;
}

const MOST_NAMED = 10;

function identityOf(path: string): string | undefined {
  const status = unlessFails(() => fs.statSync(path, { bigint: true }));
  return status && [status.dev, status.ino, status.size, status.mtimeNs].join();
}

export function inputsAt(paths: readonly string[]): Inputs {
  return new Set(paths.flatMap((path) => identityOf(path) ?? []));
}

/** Whatever keeps a file from being looked at will keep it from being written too, and be told then. */
function statusOf(path: string, look = fs.lstatSync): fs.Stats | undefined {
  return unlessFails(() => look(path, { throwIfNoEntry: false }));
}

export function isLink(path: string): boolean {
  return statusOf(path)?.isSymbolicLink() ?? false;
}

export function isFile(path: string): boolean {
  return statusOf(path, fs.statSync)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statusOf(path, fs.statSync)?.isDirectory() ?? false;
}

/** An empty file holds nothing of the user's, and is what a kill or a node's failure may leave. */
function entryFor(
  path: string,
  size: number,
  entries: readonly ManifestEntry[],
): ManifestEntry | undefined {
  let sha256: string | undefined;
  const matches = (entry: ManifestEntry): boolean => {
    if ('begins' in entry)
      return entry.begins.startsWith(beginningOf(path, entry.begins.length) ?? '\0');
    return entry.bytes === size && entry.sha256 === (sha256 ??= hashOfFile(path).digest('hex'));
  };
  return size === 0 ? entries.at(-1) : entries.findLast(matches);
}

export function assertNoClash(clashes: readonly Clash[]): void {
  if (clashes.length === 0) return;
  const named = clashes
    .slice(0, MOST_NAMED)
    .map(({ path, standing }) => `${path} (${REASONS[standing]})`);
  const rest = clashes.length > MOST_NAMED ? ` and ${clashes.length - MOST_NAMED} more` : '';
  throw new InputError(
    `the results would replace ${named.join(', ')}${rest}`,
    `Move or rename ${clashes.length > 1 ? 'them' : 'it'}, or choose another folder with --out. --force replaces only what attoprop wrote.`,
  );
}

/** A folder's files as they stood when this was made, with the changes made through it since. */
export class Holdings {
  private readonly manifest: Manifest;

  constructor(
    readonly folder: string,
    private readonly inputs: Inputs = new Set(),
  ) {
    this.manifest = readManifest(folder) ?? unlistedFiles(folder);
  }

  /** Whether attoprop has written a file of this name, and one is there. It may have been changed. */
  has(name: string): boolean {
    return this.manifest.has(name) && fs.existsSync(join(this.folder, name));
  }

  /** The names of attoprop's files here, without those that outlast a new start. */
  results(): string[] {
    return [...this.manifest.keys()].filter((name) => this.has(name) && !this.stays(name));
  }

  standing(name: string): Standing {
    const path = join(this.folder, name);
    const status = statusOf(path);
    if (!status) return 'absent';
    if (this.inputs.size > 0 && this.inputs.has(identityOf(path) ?? '')) return 'input';
    const entries = this.manifest.get(name);
    if (!entries || !status.isFile()) return 'foreign';
    return entryFor(path, status.size, entries) ? 'ours' : 'changed';
  }

  /** @param names one that ends in `/` stands for a subfolder that is needed. */
  clashes(names: Iterable<string>): Clash[] {
    const blocker = (name: string): string => {
      const subfolder = name.slice(0, Math.max(0, name.lastIndexOf('/')));
      return subfolder && !isFolder(join(this.folder, subfolder)) ? subfolder : name;
    };
    return [...new Set([...names].map(blocker))].flatMap((name) => {
      const standing = name.endsWith('/') ? 'absent' : this.standing(name);
      const isFree = standing === 'absent' || standing === 'ours';
      return isFree ? [] : [{ path: join(this.folder, name), standing }];
    });
  }

  /** Whether the name is listed by a beginning alone, which later edits would leave as it is. */
  isOpen(name: string): boolean {
    return this.manifest.get(name)?.some((entry) => 'begins' in entry) ?? false;
  }

  /** Adds to the list, which is begun with the files that the folder had without one. */
  note(lines: readonly ManifestLine[]): void {
    const isKnown = (line: ManifestLine): boolean =>
      JSON.stringify(this.manifest.get(line.name)?.at(-1)) === JSON.stringify(line);
    if (!hasManifest(this.folder)) writeManifest(this.folder, this.manifest);
    if (lines.every(isKnown)) return;
    extendManifest(this.folder, lines);
    for (const line of lines) enter(this.manifest, line);
  }

  /**
   * Removes those of `names` that are attoprop's own. The others stay, and count as the user's from
   * now on. Nothing is removed through a link, which leads out of the folder.
   */
  remove(names: readonly string[]): void {
    const subfolderOf = (name: string): string | false =>
      name.includes('/') && join(this.folder, posix.dirname(name));
    const listed = names.filter(
      (name) => this.manifest.has(name) && !isLink(subfolderOf(name) || ''),
    );
    if (listed.length === 0) return;
    this.note([]);
    for (const name of listed)
      if (this.standing(name) === 'ours') fs.unlinkSync(join(this.folder, name));
    this.note(listed.map((name) => ({ name, gone: true })));
    for (const subfolder of new Set(listed.map(subfolderOf)))
      if (subfolder) removeIfEmpty(subfolder);
  }

  /**
   * Removes all results that are not kept, and what a killed process left half written. It is for a
   * process that is alone in the folder.
   */
  clear(isKept: (name: string) => boolean): void {
    for (const name of this.halfWritten()) fs.rmSync(join(this.folder, name), { force: true });
    const isRemoved = (name: string): boolean =>
      !isKept(name) && !(this.stays(name) && this.has(name));
    this.remove([...this.manifest.keys()].filter(isRemoved));
    for (const [name, entries] of this.manifest) {
      const path = join(this.folder, name);
      const present = entries.length > 1 && entryFor(path, statusOf(path)?.size ?? 0, entries);
      if (present) this.manifest.set(name, [present]);
    }
    if (this.manifest.size > 0) writeManifest(this.folder, this.manifest);
    else removeManifest(this.folder);
  }

  private halfWritten(): string[] {
    const inner = ['plots', 'slurm', 'files']
      .filter((subfolder) => !isLink(join(this.folder, subfolder)))
      .flatMap((subfolder) =>
        namesIn(join(this.folder, subfolder)).map((name) => `${subfolder}/${name}`),
      );
    return [...namesIn(this.folder), ...inner].filter((name) => {
      const intended = intendedName(name);
      const isOurs = name.endsWith(PARTIAL) || this.manifest.has(intended);
      return intended !== name && isOurs && this.standing(name) !== 'input';
    });
  }

  private stays(name: string): boolean {
    return this.manifest.get(name)?.at(-1)?.stays ?? false;
  }
}

/** Whether the file is there, and is the folder's result of that name and no namesake of the user's. */
export function isResult(path: string): boolean {
  if (!fs.existsSync(path)) return false;
  const [folder, name] = [dirname(path), basename(path)];
  return readManifest(folder)?.has(name) ?? isUnlistedResult(folder, name);
}
