import { readFileSync } from 'node:fs';
import { bundledFile } from '../src/io/run-file/presets.js';

/** The last line of the comment at the head of the file. */
const TIME_LINE = /^(?:#.*\n)+# Takes about ((?:1|2|5|10|20|30) s|[125] min) on two cores\.\n(?!#)/;

export function statedTime(example: string): string | undefined {
  return TIME_LINE.exec(readFileSync(bundledFile('inputs', example), 'utf8'))?.[1];
}
