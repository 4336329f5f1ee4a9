import type { Spec } from 'vega';
import { type Figure, wholeOf } from './browser/figure.js';
import { showViewport } from './browser/scene.js';
import { vegaLiteSpec } from './spec.js';
import { escaped } from './browser/text.js';
import { libraries } from './vega.js';

export interface Drawing {
  readonly figure: Figure;
  /** In Vega's own language, so that the page needs no Vega-Lite. */
  readonly spec: Spec;
  readonly svg: string;
}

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

export async function draw(figure: Figure): Promise<Drawing> {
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
