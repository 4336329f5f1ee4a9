/** The script of report.html, which the build joins with its imports into dist/io/plot/page-script.js. */
import type { Spec, View } from 'vega';
import { clamp } from '../../../core/numbers.js';
import type { PageElement, PageGlobals, PointerInput } from './dom.js';
import type { Figure } from './figure.js';
import { unpack } from './pack.js';
import { type PlotPosition, readOut } from './read-out.js';
import { showFigure } from './scene.js';
import { pan, reframed, zoomAbout, zoomToBox } from './zoom.js';

const { document, vega } = globalThis as unknown as PageGlobals;

function percent(fraction: number): string {
  return `${100 * fraction}%`;
}

/** One figure in the page, and the pointer on it. */
class Chart {
  private shown: Figure;
  private drawn?: Figure;
  private drawing: Promise<unknown> = Promise.resolve();
  private drag?: { readonly from: PlotPosition; readonly shown: Figure; readonly isPan: boolean };
  /** The element that takes the pointer, exactly over the area inside the axes. */
  private readonly area: PageElement;

  constructor(
    private readonly element: PageElement,
    private readonly view: View,
    private readonly figure: Figure,
  ) {
    this.shown = figure;
    const area = (this.area = element.querySelector('.area'));
    area.addEventListener('pointerdown', (event) => this.press(event));
    area.addEventListener('pointermove', (event) => this.move(event));
    area.addEventListener('pointerup', (event) => this.release(event));
    area.addEventListener('pointercancel', () => this.endDrag());
    area.addEventListener('pointerleave', () => this.showReading());
    area.addEventListener('wheel', (event) => this.turn(event), { passive: false });
    area.addEventListener('dblclick', () => void this.show(figure));
    element.querySelector('.reset').addEventListener('click', () => void this.show(figure));
    element.querySelector('.save').addEventListener('click', () => void this.save());
  }

  /** Drawings queue up, and each takes the latest view, so a fast pointer leaves no backlog. */
  show(shown: Figure): Promise<unknown> {
    this.shown = shown;
    this.showReading();
    this.drawing = this.drawing.then(async () => {
      if (this.drawn === this.shown) return;
      this.drawn = this.shown;
      await showFigure(this.view, this.drawn).runAsync();
    });
    return this.drawing;
  }

  private async save(): Promise<void> {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([await this.view.toSVG()], { type: 'image/svg+xml' }));
    link.download = `${this.figure.name}.svg`;
    link.click();
  }

  private placeOf({ clientX, clientY }: PointerInput): PlotPosition {
    const { left, top, width, height } = this.area.getBoundingClientRect();
    return [clamp((clientX - left) / width, 0, 1), clamp(1 - (clientY - top) / height, 0, 1)];
  }

  private press(event: PointerInput): void {
    if (event.button !== 0) return;
    event.preventDefault();
    this.area.setPointerCapture(event.pointerId);
    this.drag = { from: this.placeOf(event), shown: this.shown, isPan: event.shiftKey };
  }

  private move(event: PointerInput): void {
    const { drag } = this;
    const place = this.placeOf(event);
    if (!drag) this.showReading(place);
    else if (drag.isPan) void this.show(reframed(this.figure, drag.shown, pan(drag.from, place)));
    else this.showBox(drag.from, place);
  }

  private release(event: PointerInput): void {
    const { drag } = this;
    this.endDrag();
    if (drag && !drag.isPan)
      void this.show(reframed(this.figure, drag.shown, zoomToBox(drag.from, this.placeOf(event))));
  }

  private endDrag(): void {
    this.drag = undefined;
    this.element.querySelector('.box').hidden = true;
  }

  /** The bare wheel is left to scroll the page. A pinch arrives with `ctrlKey`. */
  private turn(event: PointerInput): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const factor = Math.exp(clamp(event.deltaY / 100, -0.3, 0.3));
    const framing = zoomAbout(this.figure, this.placeOf(event), factor);
    void this.show(reframed(this.figure, this.shown, framing));
  }

  private showBox(a: PlotPosition, b: PlotPosition): void {
    this.showReading();
    const box = this.element.querySelector('.box');
    box.hidden = false;
    box.style.left = percent(Math.min(a[0], b[0]));
    box.style.top = percent(1 - Math.max(a[1], b[1]));
    box.style.width = percent(Math.abs(a[0] - b[0]));
    box.style.height = percent(Math.abs(a[1] - b[1]));
  }

  private showReading(pointer?: PlotPosition): void {
    const reading = pointer && readOut(this.shown, pointer);
    const [dot, text] = ['.dot', '.read-out'].map((name) => this.element.querySelector(name));
    dot.hidden = text.hidden = !reading;
    if (!reading) return;
    const [x, y] = reading.place;
    dot.style.left = text.style.left = percent(x);
    dot.style.top = text.style.top = percent(1 - y);
    text.style.transform = `translate(${x > 0.6 ? 'calc(-100% - 14px)' : '14px'}, -50%)`;
    text.textContent = reading.lines.join('\n');
  }
}

for (const element of document.querySelectorAll('figure')) {
  const packed = element.querySelector('script').textContent;
  const { figure, spec } = unpack(packed) as { figure: Figure; spec: Spec };
  const container = element.querySelector('.drawing');
  const view = new vega.View(vega.parse(spec), { renderer: 'svg', container });
  await new Chart(element, view, figure).show(figure);
}
