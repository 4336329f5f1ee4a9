/** The target and the pulse of a Floquet run as a run of `sae` in memory, for the yield alone. */
import type { SolvingContext } from '../../contracts/method.js';
import { valueAt } from '../../io/run-file/source.js';
import type { Propagation } from './settings.js';
import { IONIZATION_FLOOR } from '../../electronic/radial/continuum-weight.js';

export function propagationOf(context: SolvingContext): Propagation {
  const { source, accuracy } = context;
  const [target, pulses] = ['target', 'pulses'].map((key) => valueAt(source.value, [key]));
  const calculation = context.inMemory({ method: 'sae', target, pulses, accuracy, observe: [] });
  return {
    seconds: calculation.seconds,
    bytes: calculation.bytes,
    *run(kernels) {
      const { results, warnings } = yield* calculation.run(kernels);
      const { ionization } = results as { ionization: number };
      if (ionization >= IONIZATION_FLOOR) return { ionization, warnings };
      const faint = `The yield is too small to be resolved, below ${IONIZATION_FLOOR}, and is given as 0.`;
      return { ionization: 0, warnings: [faint] };
    },
  };
}
