import type { Curve } from '../io/plot/browser/figure.js';
import { highestCurves } from '../io/plot/curves.js';

/** The highest of the curves that are named `prefix` and a hole. A hole −m that mirrors +m is left out. */
export function byHole(all: readonly Curve[], prefix: string): { curves: Curve[]; remark: string } {
  const own = all.filter(({ name }) => name.startsWith(prefix));
  const has = (name: string): boolean => own.some((curve) => curve.name === name);
  const shown = own
    .filter(({ name }) => !name.includes('-') || !has(name.replaceAll('-', '+')))
    .map((curve) => {
      const name = has(curve.name.replaceAll('+', '-'))
        ? curve.name.replaceAll('+', '±')
        : curve.name;
      return { ...curve, name: name.slice(prefix.length) };
    });
  const { curves, remark } = highestCurves(shown);
  const mirrored = shown.length < own.length ? ' A curve for ±m shows one of the two.' : '';
  return { curves, remark: mirrored + remark };
}
