/** One of our results beside an outside one, and the row of the validation table that shows it. */
import type { Row } from '../scripts/markdown.js';

type Values = number | ArrayLike<number>;

export interface Comparison {
  /** The case and the quantity, with its unit unless that is atomic. */
  readonly what: string;
  /** Of several values the row shows the worst. */
  readonly ours: Values;
  readonly theirs: Values;
  readonly within: number;
  /** What the difference is divided by: nothing, their value, or the largest of their values. */
  readonly by?: 'absolute' | 'relative' | 'peak';
  readonly source: string;
}

const SUFFIX = { absolute: '', relative: ' rel.', peak: ' of peak' };

const listOf = (values: Values): number[] =>
  typeof values === 'number' ? [values] : Array.from(values);

/** With the digits that show where it departs from a value `gap` away. */
function figure(value: number, gap: number): string {
  const digits = Math.ceil(Math.log10(Math.abs(value) / gap)) + 2;
  const short = Number(value.toPrecision(Math.min(14, Math.max(3, digits || 3))));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e6)
    ? short.toExponential()
    : String(short);
}

export function judge(comparison: Comparison): { holds: boolean; row: Row } {
  const { what, within, by = 'absolute', source } = comparison;
  const [ours, theirs] = [listOf(comparison.ours), listOf(comparison.theirs)];
  if (ours.length !== theirs.length || ours.length === 0) {
    throw new RangeError(`${what}: ${ours.length} values against ${theirs.length}`);
  }
  const peak = theirs.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const differences = theirs.map((value, i) => {
    const scale = { absolute: 1, relative: Math.abs(value), peak }[by];
    const difference = ours[i] === value ? 0 : Math.abs(ours[i] - value) / scale;
    return Number.isNaN(difference) ? Infinity : difference;
  });
  const worst = differences.reduce((at, value, i) => (value > differences[at] ? i : at), 0);
  const gap = Math.abs(ours[worst] - theirs[worst]);
  const size = (value: number): string => {
    const short = Number(value.toPrecision(2));
    return short === 0 || short >= 1 ? String(short) : short.toExponential();
  };
  return {
    holds: differences[worst] <= within,
    row: {
      case: ours.length > 1 ? `${what} (worst of ${ours.length})` : what,
      ours: figure(Number(ours[worst]), gap),
      theirs: figure(Number(theirs[worst]), gap),
      difference: size(differences[worst]) + SUFFIX[by],
      allowed: size(within),
      source,
    },
  };
}
