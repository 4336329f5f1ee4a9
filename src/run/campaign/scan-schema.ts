import * as z from 'zod';
import { choice, expecting, number, section } from '../../io/run-file/fields.js';

export const MOST_POINTS = 10_000;

const VALUES = 'a list of values, or a range such as { from: 0 fs, to: 2 fs, points: 5 }';
const end = z.union([z.number(), z.string()], expecting('a number or a quantity, such as 2 fs'));

const rangeSchema = section(
  {
    from: end.describe('The first value.'),
    to: end.describe('The last value.'),
    points: number(
      'a whole number from 2 up',
      (value) => Number.isInteger(value) && value >= 2,
    ).describe('How many values, with both ends.'),
    spacing: choice(['linear', 'log'])
      .optional()
      .describe('Equal differences, or equal ratios. Default: linear.'),
  },
  '{ from: 0 fs, to: 2 fs, points: 5 }',
);

const listSchema = z.array(z.unknown(), expecting(VALUES)).min(1, expecting(VALUES));

export const scanSchema = z.record(
  z.string(),
  z.union([listSchema, rangeSchema], expecting(VALUES)),
  expecting('paths with their values, such as { pulses.0.cep: [0 deg, 90 deg] }'),
);

export type ScanRange = z.output<typeof rangeSchema>;
