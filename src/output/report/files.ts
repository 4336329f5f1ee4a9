/** Where a report lies. This file loads quickly: the drawing is in write.ts. */
import { lstatSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const REPORT_FILE = 'report.html';
export const PLOTS_FOLDER = 'plots';

/** How our pictures begin. One that a user adds, or saves from an editor, begins otherwise. */
export const SVG_OPENING = '<!-- Drawn by attoprop, which replaces this file. --><svg ';

/** Removes the pictures that an earlier report left, but for those named in `kept`. */
export function removePlots(directory: string, kept: readonly string[] = []): void {
  const folder = join(directory, PLOTS_FOLDER);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (!entry.isFile() || !entry.name.endsWith('.svg') || kept.includes(entry.name)) continue;
    const path = join(folder, entry.name);
    if (readFileSync(path, 'utf8').startsWith(SVG_OPENING)) rmSync(path);
  }
  if (readdirSync(folder).length === 0 && !lstatSync(folder).isSymbolicLink()) rmdirSync(folder);
}

export function removeReport(directory: string): void {
  rmSync(join(directory, REPORT_FILE), { force: true });
  removePlots(directory);
}
