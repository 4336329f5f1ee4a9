import { assertNoClash, Holdings } from '../folder/holdings.js';
import { writeInFolder } from '../folder/write.js';
import { draw, type Drawing } from './draw.js';
import { isOfReport, pictureFile, REPORT_FILE, SVG_OPENING } from './files.js';
import { pageHtml, type Report } from './page.js';

/** Writes report.html and plots/*.svg. Nothing is replaced until every picture has been drawn. */
export async function writeReportFiles(directory: string, report: Report): Promise<void> {
  const names = [...report.figures.map(({ name }) => pictureFile(name)), REPORT_FILE];
  const holdings = new Holdings(directory);
  assertNoClash(holdings.clashes(names));
  const drawings: Drawing[] = [];
  for (const figure of report.figures) drawings.push(await draw(figure));
  holdings.remove(holdings.results().filter((name) => isOfReport(name) && !names.includes(name)));
  drawings.forEach(({ svg }, i) =>
    writeInFolder(directory, names[i], `${svg.replace('<svg ', SVG_OPENING)}\n`),
  );
  writeInFolder(directory, REPORT_FILE, pageHtml(report, drawings));
}
