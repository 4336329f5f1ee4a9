import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeFailure, writeFileAtomically } from '../files.js';
import { draw, type Drawing } from './draw.js';
import { PLOTS_FOLDER, removePlots, REPORT_FILE, SVG_OPENING } from './files.js';
import { pageHtml, type Report } from './page.js';

/** Writes report.html and plots/*.svg. Nothing is replaced until every picture has been drawn. */
export async function writeReportFiles(directory: string, report: Report): Promise<void> {
  const drawings: Drawing[] = [];
  for (const figure of report.figures) drawings.push(await draw(figure));
  const folder = join(directory, PLOTS_FOLDER);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeFailure(folder, error);
  }
  const names = drawings.map(({ figure }) => `${figure.name}.svg`);
  drawings.forEach(({ svg }, i) =>
    writeFileAtomically(join(folder, names[i]), `${svg.replace('<svg ', SVG_OPENING)}\n`),
  );
  removePlots(directory, names);
  writeFileAtomically(join(directory, REPORT_FILE), pageHtml(report, drawings));
}
