import fc from 'fast-check';
import { packagePath } from '../../../src/core/package.js';
import { validate } from '../../../src/io/run-file/validate.js';
import { moleculeTargetSchema } from '../../../src/targets/molecule/schema.js';
import {
  resolveMoleculeTarget,
  type TargetContext,
} from '../../../src/targets/molecule/read/target.js';
import { readJson, scratch } from '../../helpers.js';

export const REFERENCE = readJson(packagePath('test', 'reference', 'molecular-targets.json'));

export type Row = [string, number, number, number];

export const WATER: Row[] = [
  ['O', 0, 0, 0],
  ['H', 0, 1.43, 1.108],
  ['H', 0, -1.43, 1.108],
];

/** The target with these keys, beside these files. */
export function resolved(keys: object, files = {}, context: Partial<TargetContext> = {}) {
  const directory = Object.keys(files).length > 0 ? scratch(files) : packagePath('grids');
  const given = validate(moleculeTargetSchema, { basis: 'sto-3g', ...keys });
  const defaults = { directory, directions: [], symmetry: true, accuracy: 'normal' } as const;
  return resolveMoleculeTarget(given, { ...defaults, ...context });
}

const between = (least: number, most: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => least + ((most - least) * step) / 1e6);
const angle = between(0, 2 * Math.PI);
const offset = between(-20, 20);

/** A rotation about z, x and y in turn, and then a translation. */
export const motions = fc.record({
  angles: fc.tuple(angle, angle, angle),
  shift: fc.tuple(offset, offset, offset),
});

export function turned(vector: readonly number[], angles: readonly number[]) {
  let [x, y, z] = vector;
  for (const turn of angles) {
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    [x, y, z] = [sin * x + cos * y, z, cos * x - sin * y];
  }
  return [x, y, z] as [number, number, number];
}

export function moved(rows: readonly (readonly unknown[])[], { angles, shift }): Row[] {
  return rows.map(([label, ...position]) => [
    label,
    ...turned(position as number[], angles).map((part, k) => part + shift[k]),
  ]) as Row[];
}
