import { readFileSync, writeFileSync } from 'node:fs';
import { InputError, messageOf, systemErrorCode } from '../core/errors.js';
import { bundledFile, bundledNames } from '../input/presets.js';
import { print, table } from './terminal.js';

function exampleText(name: string): string {
  return readFileSync(bundledFile('inputs', name), 'utf8');
}

export function initCommand(example: string, flags: { list?: boolean; force?: boolean }): void {
  if (flags.list) {
    print(
      table(
        bundledNames('inputs').map((name) => [name, /^# (.*)/.exec(exampleText(name))?.[1] ?? '']),
        '',
      ),
    );
    return;
  }
  const name = example.replace(/\.yaml$/, '');
  const [file, text] = [`${name}.yaml`, exampleText(name)];
  try {
    writeFileSync(file, text, { flag: flags.force ? 'w' : 'wx' });
  } catch (error) {
    if (systemErrorCode(error) === 'EEXIST')
      throw new InputError(`${file} is already here`, 'Add --force to replace it.');
    throw new InputError(
      `${file} cannot be written (${messageOf(error)})`,
      'Go to a folder where you may write.',
    );
  }
  print(`Wrote ${file}. Run it with: attoprop run ${file}`);
}
