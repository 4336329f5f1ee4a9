import { ATOMIC_TIME_IN_FS } from '../../core/constants.js';
import { brief } from '../../core/numbers.js';
import { readColumns } from '../../io/csv-reader.js';
import type { Parameter, ScanTable } from './table.js';

/**
 * The table with the probe's delay in place of the parameter that sets it, and that parameter's
 * index. A pump's `center` runs the other way. It gives nothing unless one parameter alone does so.
 *
 * @param file a map with the column `delay`.
 */
export function byDelay(table: ScanTable, file: string): [ScanTable, number] | undefined {
  const delays = new Map<number, number>();
  for (const [point, delay] of readColumns(file, ['point', 'delay']))
    delays.set(point, delay * ATOMIC_TIME_IN_FS);
  const positions = [...new Set(delays.values())].sort((a, b) => a - b);
  for (const [main, { positions: own }] of table.parameters.entries()) {
    const pairs = [...delays].map(
      ([point, delay]) => [table.points[point]?.ranks[main], positions.indexOf(delay)] as const,
    );
    const rankOf = new Map(pairs);
    if (own.length < 2 || positions.length !== own.length) continue;
    if (pairs.some(([rank, place]) => rankOf.get(rank) !== place)) continue;
    const delay: Parameter = {
      axis: { label: 'Delay', unit: 'fs' },
      positions,
      names: positions.map((value) => `${brief(value, 4)} fs`),
    };
    const points = table.points.map((point) => ({
      ...point,
      ranks: point.ranks.with(main, rankOf.get(point.ranks[main]) ?? -1),
    }));
    return [{ ...table, parameters: table.parameters.with(main, delay), points }, main];
  }
  return undefined;
}
