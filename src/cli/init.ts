import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import { packagePath } from '../core/package.js';
import { bundledFile, bundledNames } from '../input/presets.js';
import { print, table } from './terminal.js';

function exampleText(name: string): string {
  return readFileSync(bundledFile('inputs', name), 'utf8');
}

/** Its name, its time and its purpose, from the comments at its head. */
function describeExample(name: string): string[] {
  const text = exampleText(name);
  return [name, /^# Takes about (\d+ \w+)/m.exec(text)?.[1] ?? '', /^# (.*)/.exec(text)?.[1] ?? ''];
}

/** The bundled tables that go with an example. */
function tablesNamedIn(text: string): string[] {
  return readdirSync(packagePath('inputs')).filter(
    (name) => name.endsWith('.csv') && text.includes(name),
  );
}

function copyHere(file: string, content: string | Uint8Array, force?: boolean): void {
  try {
    writeFileSync(file, content, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    if (systemErrorCode(error) === 'EEXIST')
      throw new InputError(`${file} is already here`, 'Add --force to replace it.');
    throw new InputError(
      `${file} cannot be written (${messageOf(error)})`,
      'Go to a folder where you may write.',
    );
  }
}

export function initCommand(example: string, flags: { list?: boolean; force?: boolean }): void {
  if (flags.list) {
    const heading = ['example', 'on two cores', 'shows'];
    return print(table([heading, ...bundledNames('inputs').map(describeExample)], ''));
  }
  const name = example.replace(/\.yaml$/, '');
  const text = exampleText(name);
  const file = `${name}.yaml`;
  copyHere(file, text, flags.force);
  const tables = tablesNamedIn(text).filter((table) => flags.force || !existsSync(table));
  for (const table of tables)
    copyHere(table, readFileSync(packagePath('inputs', table)), flags.force);
  print(`Wrote ${[file, ...tables].join(' and ')}. Run it with: attoprop run ${file}`);
}
