/** The manual's links and paths lead somewhere, and the validation table says what it should. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { markdownTable } from '../scripts/markdown.js';
import { packagePath } from '../src/core/package.js';
import { judge } from '../validation/comparison.js';

const PAGES = [
  packagePath('README.md'),
  packagePath('CHANGELOG.md'),
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => packagePath('docs', name)),
];

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, part]) => part);

/** As GitHub makes them, with a number after a repeated one. */
function anchorsOf(page) {
  const plain = found(proseOf(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return plain.map((anchor, i) => {
    const repeats = plain.slice(0, i).filter((other) => other === anchor).length;
    return repeats > 0 ? `${anchor}-${repeats}` : anchor;
  });
}

test('every link leads to a file, and to a heading in it', (t) => {
  const links = PAGES.flatMap((page) =>
    found(proseOf(page), /\]\(([^)\s:]+)\)/g).map((link) => ({ page, link })),
  );
  const broken = links.filter(({ page, link }) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  t.true(links.length > 100);
  t.deepEqual(broken, []);
});

test('every file of the project that a page names exists', (t) => {
  const named = PAGES.flatMap((page) =>
    found(proseOf(page), /`((?:src|test|validation|bench|inputs|scripts)\/[a-z\d./-]+)`/g),
  );
  t.true(named.length > 10);
  t.deepEqual(
    named.filter((path) => !existsSync(packagePath(path))),
    [],
  );
});

test('a comparison shows its worst entry, and fails on what is not a number', (t) => {
  const common = { what: 'a|b', theirs: [1, 10], within: 0.015, source: 'here' };
  const rowOf = (ours, by) => judge({ ...common, ours, by });
  t.like(rowOf([1.01, 10.05], 'relative'), {
    holds: true,
    row: { ours: '1.01', theirs: '1', difference: '1e-2 rel.' },
  });
  t.like(rowOf([1.01, 10.05], 'peak'), { holds: true, row: { difference: '5e-3 of peak' } });
  t.like(rowOf([1.01, 10.05], 'absolute'), { holds: false, row: { ours: '10.05' } });
  t.false(rowOf([NaN, 10], 'peak').holds);
  t.false(rowOf([1, undefined], 'absolute').holds);
  t.throws(() => rowOf([1], 'absolute'));
  t.regex(markdownTable([rowOf([1, 10], 'peak').row]), /a\\\|b \(worst of 2\)/);
});
