/** The files that an input names. */
import { statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { loadedTargets } from '../catalogue.js';
import { Source, valueAt } from '../../io/run-file/source.js';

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
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/**
 * Any text that is the path of a file is taken for one, so that no list of keys has to be kept
 * here. A file that happens to be called `H` or `fine` is not, unless its key takes files.
 */
export function withPaths({ value, directory }: Source, change: (path: string) => string): unknown {
  return mapStrings(value, (text, key) => {
    const path = resolve(directory, text);
    const isPathLike =
      extname(text) !== '' ||
      text.includes('/') ||
      key.endsWith('.file') ||
      loadedTargets().some((target) => target.namesFile?.(key, text));
    return isPathLike && isFile(path) ? change(path) : text;
  });
}

/** The file as a preset, which may name a table in its turn; `undefined` if it is none. */
export function presetAt(path: string): Source | undefined {
  if (!/\.(ya?ml|json)$/i.test(path)) return undefined;
  try {
    const preset = Source.fromFile(path);
    const isBasisSet = valueAt(preset.value, ['elements']) !== undefined;
    return isBasisSet ? undefined : preset;
  } catch (error) {
    // Whatever uses it fails its validation, and says why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function pathsIn(source: Source): string[] {
  const paths = new Set<string>();
  withPaths(source, (path) => (paths.add(path), path));
  return [...paths];
}

/** The run file itself, the files that it names, and those that its presets name. */
export function inputFiles(source: Source): string[] {
  const { file } = source.locate([]);
  const named = pathsIn(source);
  const presets = named.flatMap((path) => presetAt(path) ?? []);
  return [...(file === undefined ? [] : [file]), ...named, ...presets.flatMap(pathsIn)];
}
