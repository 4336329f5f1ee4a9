/** The script of report.html. */
import type { Spec, View } from 'vega';
import { Chart } from './chart.js';
import type { PageElement, PageGlobals } from './dom.js';
import { type Figure, wholeOf } from './figure.js';
import { unpack } from './pack.js';

const { document, vega } = globalThis as unknown as PageGlobals;

async function save(view: View, name: string): Promise<void> {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([await view.toSVG()], { type: 'image/svg+xml' }));
  link.download = `${name}.svg`;
  link.click();
}

async function draw(element: PageElement): Promise<void> {
  const packed = element.querySelector('script').textContent;
  const { figure, spec } = unpack(packed) as { figure: Figure; spec: Spec };
  const container = element.querySelector('.drawing');
  const view = new vega.View(vega.parse(spec), { renderer: 'svg', container });
  element.querySelector('.save').addEventListener('click', () => void save(view, figure.name));
  await new Chart(element, view, figure).show(wholeOf(figure));
}

for (const element of document.querySelectorAll('figure')) await draw(element);
