/** What the light asks of the numerics, by classical estimates. */
import { bindingOf } from '../../electronic/atom/ground-state.js';
import { describeMotion, type Emitter, type Motion } from '../../electronic/radial/motion.js';
import type { Laser } from '../../pulse/laser.js';
import type { ActiveAtom } from '../../targets/atom/closed-shell.js';

export interface Scales {
  readonly emitter: Emitter;
  readonly motion: Motion;
  /** The binding energy of the deepest active shell, and of the deepest that a photon or two excite. */
  readonly deepest: number;
  readonly responding: number;
  /** The highest transition energy that a kick makes ring. */
  readonly highestLine: number;
  /** That, if there is a kick; otherwise 0. */
  readonly kicked: number;
}

export function scalesOf(target: ActiveAtom, laser: Laser): Scales {
  const bindings = target.holes.map((hole) => bindingOf(target, hole));
  const [least, deepest] = [Math.min(...bindings), Math.max(...bindings)];
  // The outermost active shell gives the fastest electrons and the widest orbits.
  const emitter = {
    potential: { tailCharge: target.species.charge + 1, range: 0 },
    terms: target.holes.map(({ l }) => ({ l, binding: least })),
    ionizationPotential: least,
  };
  const highestLine = Math.max(Math.min(8 * least, least + 5), 1.2 * deepest + 1);
  const kicked = laser.impulses.length > 0 ? highestLine : 0;
  const motion = describeMotion(emitter, laser);
  const depth = Math.max(kicked, least, 1.6 * motion.field.highestFrequency);
  const responding = Math.max(...bindings.filter((binding) => binding <= depth));
  return {
    emitter,
    motion,
    deepest,
    responding,
    highestLine,
    kicked,
  };
}
