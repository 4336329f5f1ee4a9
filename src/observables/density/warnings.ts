import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { Plan } from '../../contracts/plan.js';
import { rowCount, type TimeGrid } from '../../propagation/schedule.js';

/** Refuses a method that has no density to write, and tells of frames that the run never reaches. */
export function densityWarnings(
  observe: readonly string[],
  { density }: Pick<Plan<unknown>, 'density'>,
  time: TimeGrid,
): string[] {
  if (!observe.includes('density')) return [];
  if (!density) {
    throw new InputError('this method writes no density', 'Take the method rtcc or tdeomcc.', {
      key: ['observe'],
    });
  }
  const outside = density.times.filter((wanted) => {
    const row = Math.round((wanted - time.start) / time.sample);
    return row < 0 || row >= rowCount(time);
  });
  if (outside.length === 0) return [];
  return [
    `${outside.length} of density.times, such as ${brief(outside[0], 6)} a.u., lie outside the run's rows from ${brief(time.start, 6)} to ${brief(time.end, 6)} a.u., and get no cube file.`,
  ];
}
