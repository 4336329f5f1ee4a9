/** What the commands that analyse a folder of results have in common. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError } from '../core/errors.js';
import { VERSION } from '../core/package.js';
import { type RowBlock, writeBlocks } from '../io/csv-writer.js';
import { assertNoClash, Holdings, type Inputs } from '../io/folder/holdings.js';
import { writeFileAtomically } from '../io/folder/write.js';
import { ANALYSES, type AnalysisName } from '../run/folder/layout.js';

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
    Record<string, { leading: readonly string[]; blocks: readonly RowBlock[] }>
  >;
  /** The rows that the command prints. */
  readonly findings: readonly (readonly string[])[];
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
