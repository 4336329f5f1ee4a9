/** For the pages of the manual that a program writes. */
import { readFileSync, writeFileSync } from 'node:fs';

export type Row = Readonly<Record<string, string | number | undefined>>;

/** A column for each key of the rows, padded so that it reads well in a terminal too. */
export function markdownTable(rows: readonly Row[]): string {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cells = [names, ...rows.map((row) => names.map((name) => row[name] ?? ''))].map((line) =>
    line.map((cell) => String(cell).replaceAll('|', '\\|')),
  );
  const widths = names.map((_, i) => Math.max(3, ...cells.map((line) => line[i].length)));
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((line) => `| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`)
    .join('\n');
}

/** Puts `text` between the lines `<!-- name -->` and `<!-- /name -->` of a page. */
export async function replaceBlock(page: string, name: string, text: string): Promise<void> {
  const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const old = readFileSync(page, 'utf8');
  const [start, end] = [old.indexOf(opening), old.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`${page} lacks ${opening} and ${closing}`);
  const { format, resolveConfig } = await import('prettier');
  const whole = `${old.slice(0, start)}${opening}\n\n${text}\n\n${old.slice(end)}`;
  writeFileSync(page, await format(whole, { ...(await resolveConfig(page)), filepath: page }));
}
