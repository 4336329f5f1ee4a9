/** The target and the pulse of a Floquet run as a run of `sae` in memory, for the yield alone. */
import type { Calculation, SolvingContext } from '../../contracts/method.js';
import { type Accuracy, TARGET_ERROR } from '../../contracts/plan.js';
import { brief } from '../../core/numbers.js';
import { valueAt } from '../../io/run-file/source.js';
import type { Propagation } from './settings.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';

/** A propagation of more seconds takes the next lower accuracy. */
const QUICK = 30;
const LOWER: Record<Accuracy, Accuracy> = { draft: 'draft', normal: 'draft', tight: 'normal' };

export function propagationOf(context: SolvingContext): Propagation {
  const { source, accuracy } = context;
  const [target, pulses] = ['target', 'pulses'].map((key) => valueAt(source.value, [key]));
  const asked = context.inMemory({ method: 'sae', target, pulses, accuracy, observe: [] });
  const level = asked.seconds < QUICK ? accuracy : LOWER[accuracy];
  const chosen: Calculation = level === accuracy ? asked : asked.with({ accuracy: level });
  const note = `The yield is propagated at accuracy: ${level}, which aims at ${100 * TARGET_ERROR[level]}%. At ${accuracy}, method: sae takes about ${brief(asked.seconds / 60, 2)} min.`;
  const notes = level === accuracy ? [] : [note];
  return {
    seconds: chosen.seconds,
    bytes: chosen.bytes,
    *run(kernels) {
      const { results, warnings } = yield* chosen.run(kernels);
      const { ionization } = results as { ionization: number };
      if (ionization >= IONIZATION_FLOOR) return { ionization, warnings: [...notes, ...warnings] };
      const faint = `The yield is too small to be resolved, below ${IONIZATION_FLOOR}, and is given as 0.`;
      return { ionization: 0, warnings: [...notes, faint] };
    },
  };
}
