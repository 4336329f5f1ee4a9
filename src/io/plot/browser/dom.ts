/** The little of a browser that the page uses. TypeScript's DOM library would reach all of src/. */

export interface PointerInput {
  readonly clientX: number;
  readonly clientY: number;
  readonly button: number;
  readonly pointerId: number;
  readonly deltaY: number;
  readonly shiftKey: boolean;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
  preventDefault(): void;
}

export interface PageElement {
  textContent: string;
  hidden: boolean;
  href: string;
  download: string;
  readonly style: Record<'left' | 'top' | 'width' | 'height' | 'transform', string>;
  querySelector(selector: string): PageElement;
  querySelectorAll(selector: string): Iterable<PageElement>;
  getBoundingClientRect(): Record<'left' | 'top' | 'width' | 'height', number>;
  addEventListener(
    type: string,
    listener: (event: PointerInput) => void,
    options?: { passive: boolean },
  ): void;
  setPointerCapture(pointerId: number): void;
  click(): void;
}

export interface PageGlobals {
  readonly document: PageElement & { createElement(tag: string): PageElement };
  readonly vega: typeof import('vega');
}
