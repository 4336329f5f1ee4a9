import { wasSubmitted } from '../run/folder/directory.js';
import { occupy } from '../run/folder/occupant.js';

/** Does `work`, unless a process of this machine or a Slurm job is at work in the folder. */
export function aloneIn<T>(directory: string, work: () => T | Promise<T>): Promise<T> {
  return occupy(directory, async () => {
    if (wasSubmitted(directory))
      await (await import('./slurm/submission.js')).assertNoJobsIn(directory);
    return work();
  });
}
