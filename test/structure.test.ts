/** What docs/architecture.md says of the tree, where ESLint cannot see it. */
import test from 'ava';
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { staticRegistry } from '../scripts/static-registry.js';
import { packagePath } from '../src/core/package.js';
import { METHODS } from '../src/registry.js';

const SOURCES = new Map(
  readdirSync(packagePath('src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => [name.replaceAll('\\', '/'), readFileSync(packagePath('src', name), 'utf8')]),
);

function importsOf(sources, file) {
  const paths = sources.get(file).matchAll(/(?:from |import\(?)\s*'(\.[^']+)\.js'/g);
  return [...paths].map(([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);
}

function findCycle(sources) {
  const cleared = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const next of importsOf(sources, file)) {
      const cycle = visit(next, [...path, file]);
      if (cycle) return cycle;
    }
    cleared.add(file);
    return undefined;
  };
  return [...sources.keys()].map((file) => visit(file, [])).find(Boolean);
}

test('no imports form a circle, not even those of types', (t) => {
  t.is(findCycle(SOURCES), undefined);
  const circular = new Map(SOURCES).set('core/errors.ts', "import type { A } from './units.js';");
  t.deepEqual(new Set(findCycle(circular)), new Set(['core/errors.ts', 'core/units.ts']));
});

test('the general layers name no method', (t) => {
  const code = (text) => text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*$/gm, '');
  // `response` is also a column and a common word.
  const names = Object.keys(METHODS).filter((name) => name !== 'response');
  const named = new RegExp(`\\b(${names.join('|')})\\b|method\\W+response`, 'i');
  const general = [...SOURCES].filter(([file]) =>
    /^(cli|report|analysis|scan|run|contracts|propagation|kernels)\//.test(file),
  );
  t.true(general.length > 100);
  t.deepEqual(
    general.filter(([, text]) => named.test(code(text))).map(([file]) => file),
    [],
  );
});

test('every method states its equations', (t) => {
  for (const name of Object.keys(METHODS)) {
    const own = [...SOURCES.keys()].filter((file) => file.startsWith(`methods/${name}/`));
    t.true(
      own.some((file) => file.endsWith('/equations.ts')),
      name,
    );
  }
});

test('the library imports all that the registry has: if not, run `npm run schema`', async (t) => {
  t.is(SOURCES.get('registry-static.ts'), await staticRegistry());
});
