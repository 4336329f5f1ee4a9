/**
 * Plants each fault of `faults.ts`, alone, and requires its quick test to fail by an assertion.
 * The fault goes into a bundled copy of the sources, so the tree is never changed. The command and
 * a scan's workers are not in that copy: the test must use the library.
 */
import test from 'ava';
import { build, type Plugin } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { packagePath } from '../src/core/package.js';
import { type Fault, FAULTS } from './faults.js';
import { record } from './ledger.js';

/** As deep as src/core, from where the package's root is found. */
const COPY = packagePath('build', 'faults', 'planted.test.js');

function planting({ file, text, replacement }: Fault): Plugin {
  return {
    name: 'planted fault',
    setup: (hooks) =>
      hooks.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (path !== packagePath('src', file)) return undefined;
        const contents = readFileSync(path, 'utf8').replace(text, () => replacement);
        return { contents, loader: 'ts' };
      }),
  };
}

/** The report, in TAP, of the test that is to catch `fault`. */
async function reportOf({ test: [file, title] }: Fault, plugins: Plugin[]): Promise<string> {
  await build({
    entryPoints: [packagePath('test', `${file}.test.ts`)],
    outfile: COPY,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins,
  });
  const ava = packagePath('node_modules', 'ava', 'entrypoints', 'cli.mjs');
  const args = [ava, '--config=validation/faults.config.js', '--tap', `--match=*${title}*`];
  return spawnSync(process.execPath, args, { cwd: packagePath(), encoding: 'utf8' }).stdout;
}

const soundReports = new Map<string, string>();

for (const fault of FAULTS) {
  test.serial(fault.what, async (t) => {
    const source = readFileSync(packagePath('src', fault.file), 'utf8');
    t.is(source.split(fault.text).length - 1, 1, `${fault.file} has "${fault.text}" once`);

    const key = fault.test.join();
    if (!soundReports.has(key)) soundReports.set(key, await reportOf(fault, []));
    t.regex(soundReports.get(key), /^# pass 1\n# fail 0$/m, 'one test passes without the fault');

    t.regex(await reportOf(fault, [planting(fault)]), /^ +assertion: t\./m, 'it notices the fault');
    record({
      fault: fault.what,
      in: `\`src/${fault.file}\``,
      'caught in': `\`test/${fault.test[0]}.test.ts\``,
    });
  });
}

test.after.always(() => rmSync(COPY, { force: true }));
