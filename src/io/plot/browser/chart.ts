import type { View } from 'vega';
import type { PageElement, PointerInput } from './dom.js';
import { type Figure, type Viewport, wholeOf } from './figure.js';
import { type PlotPosition, readOut } from './read-out.js';
import { showViewport } from './scene.js';
import { panned, zoomedAbout, zoomedToBox } from './zoom.js';

function percent(fraction: number): string {
  return `${100 * fraction}%`;
}

/** One figure in the page, and the pointer on it. */
export class Chart {
  private viewport: Viewport;
  private drawn?: Viewport;
  private drawing: Promise<unknown> = Promise.resolve();
  private drag?: {
    readonly from: PlotPosition;
    readonly viewport: Viewport;
    readonly isPan: boolean;
  };
  /** The element that takes the pointer, exactly over the area inside the axes. */
  private readonly area: PageElement;

  constructor(
    private readonly element: PageElement,
    private readonly view: View,
    private readonly figure: Figure,
  ) {
    this.viewport = wholeOf(figure);
    const area = (this.area = element.querySelector('.area'));
    area.addEventListener('pointerdown', (event) => this.press(event));
    area.addEventListener('pointermove', (event) => this.move(event));
    area.addEventListener('pointerup', (event) => this.release(event));
    area.addEventListener('pointercancel', () => this.endDrag());
    area.addEventListener('pointerleave', () => this.showReading());
    area.addEventListener('wheel', (event) => this.turn(event), { passive: false });
    area.addEventListener('dblclick', () => void this.show(wholeOf(figure)));
    element
      .querySelector('.reset')
      .addEventListener('click', () => void this.show(wholeOf(figure)));
  }

  /** Drawings queue up, and each takes the latest viewport, so a fast pointer leaves no backlog. */
  show(viewport: Viewport): Promise<unknown> {
    this.viewport = viewport;
    this.showReading();
    this.drawing = this.drawing.then(async () => {
      if (this.drawn === this.viewport) return;
      this.drawn = this.viewport;
      await showViewport(this.view, this.figure, this.drawn).runAsync();
    });
    return this.drawing;
  }

  private placeOf({ clientX, clientY }: PointerInput): PlotPosition {
    const { left, top, width, height } = this.area.getBoundingClientRect();
    const within = (fraction: number): number => Math.min(1, Math.max(0, fraction));
    return [within((clientX - left) / width), within(1 - (clientY - top) / height)];
  }

  private press(event: PointerInput): void {
    if (event.button !== 0) return;
    event.preventDefault();
    this.area.setPointerCapture(event.pointerId);
    this.drag = { from: this.placeOf(event), viewport: this.viewport, isPan: event.shiftKey };
  }

  private move(event: PointerInput): void {
    const { drag } = this;
    const place = this.placeOf(event);
    if (!drag) this.showReading(place);
    else if (drag.isPan) void this.show(panned(this.figure, drag.viewport, drag.from, place));
    else this.showBox(drag.from, place);
  }

  private release(event: PointerInput): void {
    const { drag } = this;
    this.endDrag();
    if (drag && !drag.isPan)
      void this.show(zoomedToBox(this.figure, drag.viewport, drag.from, this.placeOf(event)));
  }

  private endDrag(): void {
    this.drag = undefined;
    this.element.querySelector('.box').hidden = true;
  }

  /** The bare wheel is left to scroll the page. A pinch arrives with `ctrlKey`. */
  private turn(event: PointerInput): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const factor = Math.exp(Math.min(0.3, Math.max(-0.3, event.deltaY / 100)));
    void this.show(zoomedAbout(this.figure, this.viewport, this.placeOf(event), factor));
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
    const reading = pointer && readOut(this.figure, this.viewport, pointer);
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
