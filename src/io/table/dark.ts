/** A spectrometer's columns beside its signal. */
import type { Header } from './header.js';
import type { NumberTable } from './table.js';

const DARK = /^(dark|background|bg|bkg|baseline)(?![a-z])/i;
/** A lamp's spectrum, and the signal less the dark counts, which is made here anew. */
const UNUSED = /^ref(erence)?(?![a-z])|corrected/i;

export interface SignalTable {
  readonly table: NumberTable;
  readonly header?: Header;
  /** Whether a column of dark counts has been subtracted. */
  readonly hasDark?: boolean;
}

/** Subtracts a column of dark counts from the second column, and leaves out a reference. */
export function withoutDark(table: NumberTable, header: Header | undefined): SignalTable {
  if (!header) return { table };
  const { headings } = header;
  const isSpare = headings.map((name, i) => i > 1 && (DARK.test(name) || UNUSED.test(name)));
  if (!isSpare.includes(true) || DARK.test(headings[1])) return { table, header };
  const dark = headings.findIndex((name) => DARK.test(name));
  const hasDark = dark > 1 && !/corrected|subtracted/i.test(headings[1]);
  const signal = table.columns[1].map((value, i) => value - (hasDark ? table.columns[dark][i] : 0));
  return {
    table: { ...table, columns: table.columns.with(1, signal).filter((_, i) => !isSpare[i]) },
    header: { ...header, headings: headings.filter((_, i) => !isSpare[i]) },
    hasDark,
  };
}
