/** Draws figures as SVG, with no browser, and writes them with their page. */
import type { Spec } from 'vega';
import { assertNoClash, Holdings } from '../folder/holdings.js';
import { writeInFolder } from '../folder/write.js';
import { type Figure, wholeOf } from './browser/figure.js';
import { showViewport } from './browser/scene.js';
import { escaped } from './browser/text.js';
import { isOfReport, pictureFile, REPORT_FILE, SVG_OPENING } from './files.js';
import { type Drawing, pageHtml, type Report } from './page.js';
import { vegaLiteSpec } from './spec.js';
import { libraries } from './vega.js';

/** Vega logs a fault and goes on, which would leave a picture with a part missing. */
async function renderSvg(spec: Spec, figure: Figure): Promise<string> {
  const { vega } = libraries();
  const faults: unknown[] = [];
  const logger = vega.logger(
    vega.Error,
    undefined,
    (_method, _level, [fault]: readonly unknown[]) => void faults.push(fault),
  );
  const view = new vega.View(vega.parse(spec), { renderer: 'none', logger });
  try {
    const svg = await showViewport(view, figure, wholeOf(figure)).toSVG();
    if (faults.length > 0)
      throw new Error(`${figure.name} could not be drawn: ${String(faults[0])}`);
    return svg;
  } finally {
    view.finalize();
  }
}

async function draw(figure: Figure): Promise<Drawing> {
  const { spec } = libraries().vegaLite.compile(vegaLiteSpec(figure));
  const rendered = await renderSvg(spec, figure);
  const afterOpeningTag = rendered.indexOf('>') + 1;
  const description = `<desc>${escaped(figure.caption)}</desc>`;
  return {
    figure,
    spec,
    svg: rendered.slice(0, afterOpeningTag) + description + rendered.slice(afterOpeningTag),
  };
}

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
