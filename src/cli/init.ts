import * as fs from 'node:fs';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import { packagePath } from '../core/package.js';
import { hasContent } from '../io/folder/write.js';
import { bundledFile, bundledNames } from '../io/run-file/presets.js';
import { print, table, warn } from './terminal.js';

function exampleText(name: string): string {
  return fs.readFileSync(bundledFile('inputs', name), 'utf8');
}

/** An example's name, time and purpose, from the comments at its head. */
function describeExample(name: string): string[] {
  const text = exampleText(name);
  return [name, /^# Takes about (\d+ \w+)/m.exec(text)?.[1] ?? '', /^# (.*)/.exec(text)?.[1] ?? ''];
}

/** The bundled tables that go with an example. */
function tablesNamedIn(text: string): string[] {
  return fs
    .readdirSync(packagePath('inputs'))
    .filter((name) => name.endsWith('.csv') && text.includes(name));
}

function copyHere(file: string, content: string | Buffer): void {
  try {
    fs.writeFileSync(file, content, { flag: 'wx' });
  } catch (error) {
    if (systemErrorCode(error) === 'EEXIST')
      throw new InputError(`${file} is already here`, 'Add --force to set it aside.');
    throw new InputError(
      `${file} cannot be written (${messageOf(error)})`,
      'Go to a folder where you may write.',
    );
  }
}

/** A run file is the user's from the moment that it is copied, so one that differs is kept. */
function setAside(file: string): void {
  let number = 1;
  while (fs.lstatSync(`${file}.${number}`, { throwIfNoEntry: false })) number++;
  fs.renameSync(file, `${file}.${number}`);
  print(`The ${file} that was here is now ${file}.${number}.`);
}

export function initCommand(example: string, flags: { list?: boolean; force?: boolean }): void {
  if (flags.list) {
    const heading = ['example', 'on two cores', 'shows'];
    return print(table([heading, ...bundledNames('inputs').map(describeExample)], ''));
  }
  const name = example.replace(/\.yaml$/, '');
  const text = exampleText(name);
  const file = `${name}.yaml`;
  const tables = tablesNamedIn(text).map(
    (each) => [each, fs.readFileSync(packagePath('inputs', each))] as const,
  );
  for (const [each, content] of [[file, text] as const, ...tables]) {
    if (hasContent(each, content) && (flags.force || each !== file)) continue;
    if (flags.force && fs.existsSync(each)) setAside(each);
    if (each !== file && fs.existsSync(each))
      warn(`${each} is not the example's own table, and stays.`);
    else copyHere(each, content);
  }
  const written = [file, ...tables.filter((table) => hasContent(...table)).map(([each]) => each)];
  print(`Wrote ${written.join(' and ')}. Run it with: attoprop run ${file}`);
}
