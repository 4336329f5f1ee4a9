/** `tsc` sees only src/, and the programs beside it run too seldom to show that an import has broken. */
import test from 'ava';
import { build, type BuildOptions } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../src/core/package.js';
import { FAULTS } from '../validation/faults.js';

/** What a bundle of these programs, which is not written, finds wrong with them. */
async function faultsOf(programs: BuildOptions): Promise<string[]> {
  const { errors, warnings } = await build({
    ...programs,
    absWorkingDir: packagePath(),
    outdir: 'build/unwritten',
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'silent',
  }).catch((failure) => failure);
  return [...errors, ...warnings].map(({ location, text }) => `${location?.file}: ${text}`);
}

test('every import of validation/, bench/ and scripts/ exists', async (t) => {
  // The scripts in JavaScript build the program and run the tests, and so are tried every time.
  const entryPoints = ['validation', 'bench', 'scripts'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `${folder}/${name}`),
  );
  t.deepEqual(await faultsOf({ entryPoints }), []);
});

test('a missing file and a missing export are both noticed', async (t) => {
  for (const [contents, fault] of [
    ["import { VERSION } from './gone.js'; VERSION();", /Could not resolve/],
    ["import { gone } from './package.js'; gone();", /No matching export/],
    ["import * as all from './package.js'; all.gone();", /will always be undefined/],
  ] as const) {
    const stdin = { contents, loader: 'ts', resolveDir: packagePath('src', 'core') } as const;
    t.regex((await faultsOf({ stdin })).join(), fault);
  }
});

test('each fault that validation/ plants still has its one place in the sources', (t) => {
  for (const { what, file, text } of FAULTS)
    t.is(readFileSync(packagePath('src', file), 'utf8').split(text).length, 2, what);
});
