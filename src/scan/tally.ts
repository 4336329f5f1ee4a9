import { remembered } from '../core/remembered.js';
const MOST_LISTED = 8;

/** `point 3`, or `points 0-4, 7`. */
export function describePoints(points: readonly number[]): string {
  const spans: [first: number, last: number][] = [];
  for (const point of points) {
    const span = spans.at(-1);
    if (span?.[1] === point - 1) span[1] = point;
    else spans.push([point, point]);
  }
  const texts = spans.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
  const rest = texts.length > MOST_LISTED ? `, ... (${points.length} in all)` : '';
  return `point${points.length > 1 ? 's' : ''} ${texts.slice(0, MOST_LISTED).join(', ')}${rest}`;
}

/** What is said of a point: a warning, or why it fails. */
export type PointMessage = readonly [point: number, text: string];

/** A line for each kind of message, in which only the figures differ. The points must ascend. */
export function tally(messages: readonly PointMessage[]): string[] {
  const kinds = new Map<string, { text: string; points: number[]; varies: boolean }>();
  for (const [point, text] of messages) {
    const pattern = text.replace(/(?<![\w.])-?\d[\d.]*(e[+-]?\d+)?/g, '#');
    const kind = remembered(kinds, pattern, () => ({ text, points: [], varies: false }));
    if (kind.points.at(-1) !== point) kind.points.push(point);
    kind.varies ||= text !== kind.text;
  }
  return [...kinds.values()].map(
    ({ text, points, varies }) =>
      `${describePoints(points)}${varies ? ` (figures of point ${points[0]})` : ''}: ${text}`,
  );
}
