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
import type { StoredCase, StoredCases } from './cases.js';

const ANALYSIS_FORMAT = 1;

/** The keys of an analysis's JSON file that the report draws. */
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
  /** The contents of `<name>.json`. */
  readonly record: { readonly warnings: readonly string[] } & Readonly<Record<string, unknown>>;
  /** The tables by the names of their files, the main one first. */
  readonly tables: Readonly<
    Record<string, { leading: readonly string[]; blocks: readonly Block[] }>
  >;
  /** The rows that the command prints. */
  readonly findings: readonly (readonly string[])[];
}

/** Cases that differ in one parameter alone, by its ascending value. */
export interface CaseSeries {
  /** The values of the other parameters. */
  readonly lead: readonly Cell[];
  /** Indices into the cases. */
  readonly members: readonly number[];
}

/** @param along the index of the parameter that varies. With −1, each case is a series of its own. */
export function seriesAlong(
  { cases }: StoredCases,
  along: number,
  isUsable: (index: number) => boolean,
): CaseSeries[] {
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

/** The JSON file is removed first and written last, so that it never stands beside older tables. */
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
