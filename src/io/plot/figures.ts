/** Which of many pictures are drawn, what they are called, and what their captions say. */
import type { Figure } from './browser/figure.js';

/** For curves over a map. Both show on each of its colours, and on white. */
export const OVERLAY_COLORS = ['#ff5533', '#ff99dd'];

/** At most `most` of `items`, evenly spread, with the first and the last. */
export function spreadOver<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))],
  );
}

/** The name of the file of one of `count` pictures of a kind. */
export function numbered(name: string, index: number, count: number): string {
  return count > 1 ? `${name}-${index + 1}` : name;
}

/** A caption from those of the sentences that apply. */
export function captionOf(...sentences: readonly (string | false | undefined)[]): string {
  return sentences.filter(Boolean).join(' ');
}

/** The figure, with a caption that says so wherever it does not hold every stored value. */
export function withThinningRemark(figure: Figure): Figure {
  const rows = Math.max(0, ...figure.curves.map(({ thinnedFrom = 0 }) => thinnedFrom));
  const caption = captionOf(
    figure.caption,
    rows > 0 && `The ${rows} rows are thinned to the lowest and the highest of each stretch.`,
    figure.grid?.isThinned && 'Each cell shows the largest of several values.',
  );
  return { ...figure, caption };
}
