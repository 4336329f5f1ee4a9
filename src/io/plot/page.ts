/** report.html: one file that holds its data, its scripts and its style. */
import { readFileSync } from 'node:fs';
import type { Spec } from 'vega';
import { packagePath } from '../../core/package.js';
import { type Figure, sizeOf } from './browser/figure.js';
import { pack } from './browser/pack.js';
import { escaped } from './browser/text.js';
import { marginsOf } from './margins.js';
import { libraries } from './vega.js';

export interface TextTable {
  readonly title: string;
  readonly header?: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Shown only on a click. */
  readonly isFolded?: boolean;
}

export interface ReportBody {
  readonly warnings: readonly string[];
  readonly tables: readonly TextTable[];
  readonly figures: readonly Figure[];
}

export interface Report extends ReportBody {
  readonly title: string;
  readonly subtitle: string;
  /** The text of run.yaml. */
  readonly settings: string;
}

export interface Drawing {
  readonly figure: Figure;
  /** The specification in Vega's own language, so that the page needs no Vega-Lite. */
  readonly spec: Spec;
}

/** The browser is to fetch nothing. Vega compiles its expressions, hence `unsafe-eval`. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

const HELP =
  'Point to read values. Drag a box, or Ctrl + wheel, to zoom. Shift + drag to pan. Double-click to reset.';

const STYLE = `
:root { color-scheme: only light; }
body { margin: 0 auto; padding: 24px 20px 60px; max-width: 960px; background: white; color: #222;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 34px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #ddd; font-size: 19px; }
header p, .help, figcaption { color: #555; }
header p { margin: 2px 0 10px; }
nav a { margin-right: 14px; color: #0077bb; white-space: nowrap; text-decoration: none; }
.warnings { margin: 0; padding: 8px 14px 8px 32px; border-left: 4px solid #ee7733; background: #fff5ec; }
.tables { display: flex; flex-wrap: wrap; gap: 0 40px; align-items: flex-start; }
.table { max-width: 100%; max-height: 480px; margin-bottom: 14px; overflow: auto; }
details { flex-basis: 100%; min-width: 0; }
summary { cursor: pointer; color: #0077bb; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
caption { padding-bottom: 2px; font-weight: bold; text-align: left; }
th, td { padding: 2px 18px 2px 0; border-top: 1px solid #eee; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: white; white-space: nowrap; }
pre { padding: 12px; background: #f6f6f6; overflow: auto; max-height: 900px; }
figure { margin: 0 0 26px; break-inside: avoid; }
figcaption { margin-left: min(88px, 10%); font-size: 14px; }
button { margin-left: 6px; padding: 1px 8px; border: 1px solid #ccc; border-radius: 4px;
  background: white; color: #555; font: inherit; font-size: 12px; cursor: pointer; }
.plot { position: relative; }
.drawing svg { display: block; width: 100%; height: auto; }
.area, .box, .dot, .read-out { position: absolute; }
.area { cursor: crosshair; touch-action: pan-y; }
.area * { pointer-events: none; }
.box { border: 1px solid #ee7733; background: #ee773322; }
.dot { width: 7px; height: 7px; margin: -5px; border: 1.5px solid #222; border-radius: 50%; background: white; }
.read-out { z-index: 1; padding: 4px 8px; border: 1px solid #bbb; border-radius: 4px;
  background: #fffffff0; font-size: 13px; white-space: pre; }
@media print { nav, button, .help { display: none; } pre, .table { max-height: none; } }
`;

function element(tag: string, text: string): string {
  return `<${tag}>${escaped(text)}</${tag}>`;
}

function section(title: string, content: string): string {
  return content ? `<section>${element('h2', title)}\n${content}</section>\n` : '';
}

function tableHtml({ title, header, rows, isFolded }: TextTable): string {
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => element(tag, cell)).join('')}</tr>\n`;
  const body = (header ? row('th', header) : '') + rows.map((cells) => row('td', cells)).join('');
  const table = `<div class="table"><table>${isFolded ? '' : element('caption', title)}${body}</table></div>`;
  return isFolded ? `<details>${element('summary', title)}${table}</details>` : table;
}

function figureHtml({ figure, spec }: Drawing): string {
  const { width, height } = sizeOf(figure);
  const margins = marginsOf(figure);
  const across = margins.left + width + margins.right;
  const down = margins.top + height + margins.bottom;
  const area = Object.entries({
    left: margins.left / across,
    top: margins.top / down,
    width: width / across,
    height: height / down,
  })
    .map(([side, fraction]) => `${side}: ${100 * fraction}%`)
    .join('; ');
  return `<figure id="${escaped(figure.name)}">
<div class="plot" style="max-width: ${across}px; aspect-ratio: ${across} / ${down}">
<div class="drawing" role="img" aria-label="${escaped(figure.title)}"></div>
<div class="area" style="${area}"><div class="box" hidden></div><div class="dot" hidden></div><div class="read-out" hidden></div></div>
</div>
<figcaption>${escaped(figure.caption)} <button class="reset">Reset zoom</button><button class="save">Save this view</button></figcaption>
<script type="application/json">${pack({ figure, spec })}</script>
</figure>
`;
}

function scriptsHtml(): string {
  const own = readFileSync(packagePath('dist', 'io', 'plot', 'page-script.js'), 'utf8');
  return `<script>${libraries().vegaScript}</script>\n<script type="module">${own}</script>`;
}

export function pageHtml(report: Report, drawings: readonly Drawing[]): string {
  const links = drawings.map(
    ({ figure }) => `<a href="#${escaped(figure.name)}">${escaped(figure.name)}</a>`,
  );
  const warnings = report.warnings.map((warning) => element('li', warning)).join('\n');
  const tables = report.tables
    .filter(({ rows }) => rows.length > 0)
    .map(tableHtml)
    .join('\n');
  const pictures = drawings.map(figureHtml).join('');
  const help = `<p class="help">${HELP}</p><noscript><p>These pictures need JavaScript. The folder plots has them as SVG files.</p></noscript>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
${element('title', report.title)}
<style>${STYLE}</style>
</head>
<body>
<header>${element('h1', report.title)}${element('p', report.subtitle)}<nav>${links.join(' ')}</nav></header>
${section('Warnings', warnings && `<ul class="warnings">${warnings}</ul>`)}
${section('Results', tables && `<div class="tables">${tables}</div>`)}
${section('Pictures', pictures && help + pictures)}
${section('Settings', report.settings && element('pre', report.settings))}
${pictures && scriptsHtml()}
</body>
</html>
`;
}
