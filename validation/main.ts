/**
 * npm run validate -- [NAME]... [--write]
 *
 * Runs the files of validation/, or those named, and prints their comparisons. With --write, those
 * of each file that passed replace its table in docs/validation.md.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../src/core/package.js';
import { markdownTable, replaceBlock } from '../scripts/markdown.js';
import { readJson, scratch } from '../test/helpers.js';

const SUFFIX = '.test.ts';

const { values: options, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});
const known = readdirSync(packagePath('validation'))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no validation "${unknown}". Choose from ${known.join(', ')}.`);
  process.exit(2);
}
const names = positionals.length > 0 ? positionals : known;

const folder = scratch();
const { status } = spawnSync(
  process.execPath,
  [
    packagePath('node_modules', 'ava', 'entrypoints', 'cli.mjs'),
    '--config=validation/ava.config.js',
    `--concurrency=${availableParallelism()}`,
    ...names.map((name) => `validation/${name}${SUFFIX}`),
  ],
  { cwd: packagePath(), stdio: 'inherit', env: { ...process.env, VALIDATION_ROWS: folder } },
);
process.exitCode = status ?? 1;

for (const name of names.filter((each) => existsSync(join(folder, `${each}.json`)))) {
  const { rows, hasFailed } = readJson(folder, `${name}.json`);
  if (rows.length === 0) continue;
  const table = markdownTable(rows);
  console.log(`\n## ${name}\n\n${table}`);
  if (options.write && !hasFailed)
    await replaceBlock(packagePath('docs', 'validation.md'), name, table);
}
