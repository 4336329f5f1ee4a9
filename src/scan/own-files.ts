/** Copies of the files that an input names, so that its folder can be run anywhere and later. */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { basename, extname, join, posix, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { bundledSet } from '../input/molecule/bundled-basis.js';
import { Source, valueAt } from '../input/source.js';
import { writeFileAtomically } from '../output/files.js';
import { formatRunFile, prepareDirectory } from '../run/folder/directory.js';
import { FILES_FOLDER } from '../run/folder/layout.js';

/** `change` is also given the text's dotted path. */
function mapStrings(
  value: unknown,
  change: (text: string, path: string) => string,
  path = '',
): unknown {
  if (typeof value === 'string') return change(value, path);
  if (Array.isArray(value)) return value.map((entry) => mapStrings(entry, change, path));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([key]) => key !== '$schema');
  return Object.fromEntries(
    entries.map(([key, entry]) => [key, mapStrings(entry, change, `${path}.${key}`)]),
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Any text that is the path of a file is taken for one, so that no list of keys has to be kept
 * here. A file that happens to be called `H` or `fine` is not, unless its key takes files.
 */
function withPaths({ value, directory }: Source, change: (path: string) => string): unknown {
  return mapStrings(value, (text, key) => {
    const path = resolve(directory, text);
    const isPathLike =
      extname(text) !== '' ||
      text.includes('/') ||
      /\.(file|geometry|pointCharges)$/.test(key) ||
      (/\.basis(\.|$)/.test(key) && !bundledSet(text));
    return isPathLike && isFile(path) ? change(path) : text;
  });
}

/** The name holds a hash, since files from several folders may share theirs. */
function store(folder: string, path: string, content: string | Buffer): string {
  const hash = createHash('sha256').update(content).digest('hex').slice(0, 8);
  const name = `${hash}-${basename(path).replace(/^[0-9a-f]{8}-/, '')}`;
  prepareDirectory(folder);
  writeFileAtomically(join(folder, name), content);
  return name;
}

/** A preset may name a table in its turn. */
function contentOf(path: string, folder: string): string | Buffer {
  if (!/\.(ya?ml|json)$/i.test(path)) return readFileSync(path);
  try {
    const preset = Source.fromFile(path);
    const isBasisSet = valueAt(preset.value, ['elements']) !== undefined;
    if (isBasisSet) return readFileSync(path);
    return formatRunFile(withPaths(preset, (inner) => store(folder, inner, readFileSync(inner))));
  } catch (error) {
    // The points that use it have failed their validation, and are to fail in the same way again.
    if (error instanceof InputError) return readFileSync(path);
    throw error;
  }
}

/** Copies the files into `directory`, and gives the input with its paths starting from there. */
export function withOwnFiles(source: Source, directory: string): unknown {
  const folder = join(directory, FILES_FOLDER);
  return withPaths(source, (path) =>
    posix.join(FILES_FOLDER, store(folder, path, contentOf(path, folder))),
  );
}
