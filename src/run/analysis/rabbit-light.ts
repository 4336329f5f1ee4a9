/** What the light of a delay scan itself gives each sideband. */
import { InputError } from '../../core/errors.js';
import { wrapped } from '../../core/numbers.js';
import type { Laser } from '../../pulse/laser.js';
import type { Pulse } from '../../pulse/pulse.js';
import { fieldScales } from '../../pulse/strong-field.js';
import { type Line, lineOf } from '../../spectra/rabbit.js';

export interface Comb {
  readonly frequency: number;
  /** The centre of the infrared pulse less that of the first other one. */
  readonly delay: number;
  readonly ponderomotive: number;
  harmonic(order: number): Line;
  /** The phase of this sideband's beat, were the target to add none. */
  lightPhase(order: number): number;
}

/** The share of the strongest harmonic's amplitude from which another counts. */
const WEAKEST = 0.01;

export function combOf(laser: Laser): Comb {
  const { fundamental: frequency = 0 } = fieldScales(laser);
  const isInfrared = ({ scales }: Pulse): boolean =>
    scales.frequency > 0 && scales.frequency < 1.5 * frequency;
  const infrared = laser.pulses.filter(isInfrared);
  const harmonics = laser.pulses.filter(
    (pulse) => pulse.scales.frequency > 0 && !isInfrared(pulse),
  );
  if (infrared.length === 0 || harmonics.length === 0) {
    const remedy = '`attoprop init rabbit` writes an example.';
    throw new InputError('RABBIT needs an infrared pulse and its odd harmonics', remedy);
  }
  const centerOf = ([{ start, end }]: Pulse[]): number => (start + end) / 2;
  const lineIn = (pulses: Pulse[], order: number): Line =>
    lineOf(pulses, pulses[0].waveforms[0].direction, order * frequency);
  const delay = centerOf(infrared) - centerOf(harmonics);
  const dressing = lineIn(infrared, 1).phase;
  const harmonic = (order: number): Line => lineIn(harmonics, order);
  return {
    ...{ frequency, delay, harmonic },
    ponderomotive: infrared[0].scales.ponderomotive,
    lightPhase: (order) =>
      wrapped(
        2 * (frequency * delay - dressing) + harmonic(order + 1).phase - harmonic(order - 1).phase,
      ),
  };
}

/** The even orders up to `highest` that have a harmonic on each side, and little light of their own. */
export function sidebandOrders(comb: Comb, highest: number): number[] {
  const sizes = Array.from(
    { length: Math.floor(highest) + 2 },
    (_, order) => comb.harmonic(order).size,
  );
  const least = WEAKEST * Math.max(...sizes);
  return [...sizes.keys()].filter((order) => {
    const weaker = Math.min(sizes[order - 1], sizes[order + 1]);
    return order % 2 === 0 && weaker > least && sizes[order] < 0.3 * weaker;
  });
}
