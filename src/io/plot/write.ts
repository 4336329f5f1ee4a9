/** Draws figures as SVG, with no browser, and writes them with their page. */
import { assertNoClash, Holdings } from '../folder/holdings.js';
import { writeInFolder } from '../folder/write.js';
import { captionOf, type Figure } from './browser/figure.js';
import { showFigure } from './browser/scene.js';
import { escaped } from './browser/text.js';
import { isOfReport, pictureFile, REPORT_FILE, SVG_OPENING } from './files.js';
import { type Drawing, pageHtml, type Report } from './page.js';
import { vegaLiteSpec } from './spec.js';
import { libraries } from './vega.js';

/** Vega logs a fault and goes on, which would leave a picture with a part missing. */
async function svgOf({ figure, spec }: Drawing): Promise<string> {
  const { vega } = libraries();
  const faults: unknown[] = [];
  const logger = vega.logger(
    vega.Error,
    undefined,
    (_method, _level, [fault]: readonly unknown[]) => void faults.push(fault),
  );
  const view = new vega.View(vega.parse(spec), { renderer: 'none', logger });
  try {
    const svg = await showFigure(view, figure).toSVG();
    if (faults.length > 0)
      throw new Error(`${figure.name} could not be drawn: ${String(faults[0])}`);
    const description = `<desc>${escaped(figure.caption)}</desc>`;
    return `${svg.replace('<svg ', SVG_OPENING).replace(/<svg [^>]*>/, (tag) => tag + description)}\n`;
  } finally {
    view.finalize();
  }
}

/** The figure, with a caption that says so wherever it does not hold every stored value. */
function withThinningRemark(figure: Figure): Figure {
  const rows = Math.max(0, ...figure.curves.map(({ thinnedFrom = 0 }) => thinnedFrom));
  const caption = captionOf(
    figure.caption,
    rows > 0 && `The ${rows} rows are thinned to the lowest and the highest of each stretch.`,
    figure.grid?.isThinned && 'Each cell shows the largest of several values.',
  );
  return { ...figure, caption };
}

/** Writes report.html and plots/*.svg. Nothing is replaced until every picture has been drawn. */
export async function writeReportFiles(directory: string, report: Report): Promise<void> {
  const names = [...report.figures.map(({ name }) => pictureFile(name)), REPORT_FILE];
  const holdings = new Holdings(directory);
  assertNoClash(holdings.clashes(names));
  const drawings = report.figures.map(withThinningRemark).map((figure): Drawing => ({
    figure,
    spec: libraries().vegaLite.compile(vegaLiteSpec(figure)).spec,
  }));
  const svgs: string[] = [];
  for (const drawing of drawings) svgs.push(await svgOf(drawing));
  holdings.remove(holdings.results().filter((name) => isOfReport(name) && !names.includes(name)));
  svgs.forEach((svg, i) => writeInFolder(directory, names[i], svg));
  writeInFolder(directory, REPORT_FILE, pageHtml(report, drawings));
}
