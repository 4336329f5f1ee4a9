/** Gathers the comparisons of one file of validation, for `main.ts` or else for the terminal. */
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { markdownTable, type Row } from '../scripts/markdown.js';
import { type Comparison, judge } from './comparison.js';

const rows: Row[] = [];
let hasFailed = false;

/** A row of another kind than a comparison. */
export function record(row: Row): void {
  rows.push(row);
}

export function compare(t: ExecutionContext, comparison: Comparison): void {
  const { holds, row } = judge(comparison);
  rows.push(holds ? row : { ...row, allowed: `${row.allowed}: FAILS` });
  t.true(holds, Object.values(row).join(' | '));
}

test.afterEach.always((t) => {
  hasFailed ||= !t.passed;
});

test.after.always('the table', (t) => {
  const folder = process.env.VALIDATION_ROWS;
  const name = basename(test.meta.file, '.test.ts');
  if (folder) writeFileSync(join(folder, `${name}.json`), JSON.stringify({ rows, hasFailed }));
  else if (rows.length > 0) t.log(markdownTable(rows));
});
