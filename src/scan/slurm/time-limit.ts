import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import { clamp } from '../../core/numbers.js';
import { timeOf } from './client.js';

export class NearTimeLimit extends Error {}

/** Within this many seconds of the moment to stop, Slurm is not asked again. */
const LAST_STRETCH = 60;
const LONGEST_WAIT = 86_400;
const RETRY_WAIT = 10;

/** A margin that leaves no time would requeue the task for ever. */
export function marginFor(limit: number, given?: number): number {
  if (given !== undefined && given < limit) return given;
  return clamp(limit / 10, 20, 300);
}

/**
 * Aborts shortly before the job's time limit. It asks Slurm again each time half of the rest has
 * passed, since limits get changed. Slurm's own warning signal may come a minute early, and so
 * before the program listens for it.
 */
export async function watchTimeLimit(
  id: string,
  margin: number | undefined,
  controller: AbortController,
  onWarning?: (warning: string) => void,
): Promise<void> {
  const wait = (seconds: number): Promise<void> =>
    sleep(1000 * clamp(seconds, 0, LONGEST_WAIT), undefined, { ref: false });
  let stopAt = Infinity;
  const rest = (): number => stopAt - performance.now() / 1000;
  for (let hasAnswer = false; rest() > LAST_STRETCH;) {
    try {
      const { limit, left } = await timeOf(id);
      [stopAt, hasAnswer] = [performance.now() / 1000 + left - marginFor(limit, margin), true];
    } catch (error) {
      onWarning?.(`the time limit could not be looked up: ${messageOf(error)}`);
    }
    if (rest() > LAST_STRETCH) await wait(hasAnswer ? rest() / 2 : RETRY_WAIT);
  }
  await wait(rest());
  controller.abort(new NearTimeLimit('the time limit is near'));
}
