/** What the commands that analyse a folder of results have in common. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError } from '../core/errors.js';
import { VERSION } from '../core/package.js';
import { type Block, type Cell, writeBlocks } from '../io/csv-writer.js';
import { assertNoClash, Holdings, type Inputs } from '../io/folder/holdings.js';
import { writeFileAtomically } from '../io/folder/write.js';
import { ANALYSES, type AnalysisName } from '../run/folder/layout.js';
import type { StoredCase, StoredCases } from '../run/folder/stored-tables.js';

const ANALYSIS_FORMAT = 1;

/** Only what is drawn. */
const recordSchema = z.object({
  format: z.literal(ANALYSIS_FORMAT),
  warnings: z.array(z.string()),
  findings: z.array(z.array(z.string())),
  measured: z.string().optional(),
  knee: z.number().optional(),
  fit: z.object({ path: z.string(), unit: z.string().nullish(), value: z.number() }).optional(),
});
export type AnalysisRecord = z.output<typeof recordSchema>;

export interface Analysis {
  /** For `<name>.json`. */
  readonly record: { readonly warnings: readonly string[] } & Readonly<Record<string, unknown>>;
  /** By the names of their files. The first is the main one. */
  readonly tables: Readonly<
    Record<string, { leading: readonly string[]; blocks: readonly Block[] }>
  >;
  /** What it comes to, in words. */
  readonly findings: readonly (readonly string[])[];
}

/** Cases that differ in one parameter alone, by its ascending value. */
export interface Series {
  /** The values of the other parameters. */
  readonly lead: readonly Cell[];
  /** Indices into the cases. */
  readonly members: readonly number[];
}

/** @param along the index of that parameter. With −1, each case is a series of its own. */
export function seriesAlong(
  { cases }: StoredCases,
  along: number,
  isUsable: (index: number) => boolean,
): Series[] {
  const series = new Map<string, { lead: Cell[]; members: number[] }>();
  const valueOf = ({ values }: StoredCase): number => Number(values[along]);
  cases.forEach((each, index) => {
    const lead = each.values.filter((_, i) => i !== along);
    const key = JSON.stringify(lead);
    const entry = series.get(key) ?? { lead, members: [] };
    const isRepeat = entry.members.some(
      (other) => along < 0 || valueOf(cases[other]) === valueOf(each),
    );
    if (isUsable(index) && !isRepeat) series.set(key, { lead, members: [...entry.members, index] });
  });
  return [...series.values()].map(({ lead, members }) => ({
    lead,
    members: members.sort((a, b) => valueOf(cases[a]) - valueOf(cases[b])),
  }));
}

/** The record goes first and comes last, so that it never stands beside another analysis's tables. */
export function writeAnalysis(
  out: string,
  name: AnalysisName,
  { record, tables, findings }: Analysis,
  inputs?: Inputs,
): void {
  const filled = Object.entries(tables).filter(([, { blocks }]) => blocks.length > 0);
  const holdings = new Holdings(out, inputs);
  assertNoClash(holdings.clashes([`${name}.json`, ...filled.map(([table]) => `${table}.csv`)]));
  holdings.remove(ANALYSES[name]);
  for (const [table, { leading, blocks }] of filled)
    writeBlocks(join(out, `${table}.csv`), leading, blocks);
  const whole = { format: ANALYSIS_FORMAT, version: VERSION, ...record, findings };
  writeFileAtomically(join(out, `${name}.json`), `${JSON.stringify(whole, null, 2)}\n`);
}

export function readRecord(file: string, name: string): AnalysisRecord {
  try {
    return recordSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    const remedy = `Run attoprop ${name} again, or remove the file.`;
    throw new InputError('it is not as this version of attoprop writes it', remedy, { file });
  }
}
