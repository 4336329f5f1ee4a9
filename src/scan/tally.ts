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

/** Gathers the messages of many points. Those that differ only in their figures are told once. */
export class Tally {
  private readonly kinds = new Map<string, { text: string; points: number[]; varies: boolean }>();

  /** Points are to come in ascending order. */
  add(point: number, text: string): void {
    const pattern = text.replace(/(?<![\w.])-?\d[\d.]*(e[+-]?\d+)?/g, '#');
    const kind = this.kinds.get(pattern) ?? { text, points: [], varies: false };
    this.kinds.set(pattern, kind);
    if (kind.points.at(-1) !== point) kind.points.push(point);
    kind.varies ||= text !== kind.text;
  }

  lines(): string[] {
    return [...this.kinds.values()].map(
      ({ text, points, varies }) =>
        `${describePoints(points)}${varies ? ` (figures of point ${points[0]})` : ''}: ${text}`,
    );
  }
}
