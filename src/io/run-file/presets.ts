import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type * as z from 'zod';
import { InputError } from '../../core/errors.js';
import { packagePath } from '../../core/package.js';
import { Source } from './source.js';
import { suggestion } from './suggestion.js';
import { validate } from './validate.js';

type Folder = 'grids' | 'pulses' | 'inputs';

export function bundledNames(folder: Folder): string[] {
  return readdirSync(packagePath(folder))
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => name.slice(0, -'.yaml'.length))
    .sort();
}

export function bundledFile(folder: Folder, name: string): string {
  const names = bundledNames(folder);
  if (names.includes(name)) return packagePath(folder, `${name}.yaml`);
  const noun = folder === 'inputs' ? 'example' : 'preset';
  throw new InputError(
    `there is no ${noun} "${name}"`,
    `${suggestion(name, names)}There are ${names.join(', ')}.`,
  );
}

/** A bundled preset, or the user's own if `name` is the path of a YAML file. */
export function loadPreset<Schema extends z.ZodType>(
  folder: Folder,
  name: string,
  directory: string,
  schema: Schema,
): { source: Source; values: z.output<Schema> } {
  const source = Source.fromFile(
    /\.(ya?ml|json)$/i.test(name) ? resolve(directory, name) : bundledFile(folder, name),
  );
  return { source, values: source.blame(() => validate(schema, source.value)) };
}
