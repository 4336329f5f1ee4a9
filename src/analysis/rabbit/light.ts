/** What the light of a delay scan itself gives each sideband. */
import { range } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { brief, wrapped } from '../../core/numbers.js';
import { dot } from '../../core/vector.js';
import { bandOf } from '../../observables/signal/light.js';
import type { Laser } from '../../pulse/laser.js';
import type { Pulse } from '../../pulse/pulse.js';
import { fieldScales } from '../../pulse/strong-field.js';

interface FourierComponent {
  readonly size: number;
  readonly phase: number;
}

export interface Comb {
  readonly frequency: number;
  /** The centre of the infrared pulse less that of the first other one. */
  readonly delay: number;
  readonly ponderomotive: number;
  /** The orders nearest the harmonics' carriers, and one above all their light. */
  readonly carrierOrders: readonly number[];
  readonly highestOrder: number;
  harmonic(order: number): FourierComponent;
  /** The phase of this sideband's beat, were the target to add none. */
  lightPhase(order: number): number;
}

/** A harmonic is used above `WEAKEST` of the strongest one's amplitude, and is noise below `FAINTEST`. */
const WEAKEST = 0.01;
const FAINTEST = 1e-4;
/** The share of its weaker harmonic's amplitude from which a sideband's own light spoils it. */
const OWN_LIGHT = 0.3;

/** ∫ ε·E(t) exp(+iωt) dt, along the polarization ε of the first pulse. The slope of its phase is the group delay. */
function lineOf(pulses: readonly Pulse[], frequency: number): FourierComponent {
  const [{ direction }] = pulses[0].waveforms;
  let [re, im] = [0, 0];
  for (const { start, end, scales, waveforms } of pulses) {
    const count =
      64 + Math.ceil((end - start) * (frequency + scales.frequency + 4 * scales.bandwidth));
    const step = (end - start) / count;
    for (const wave of waveforms) {
      const share = step * dot(wave.direction, direction);
      for (let time = start + step / 2; time < end; time += step) {
        const field = share * wave.field(time);
        re += field * Math.cos(frequency * time);
        im += field * Math.sin(frequency * time);
      }
    }
  }
  return { size: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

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
  const delay = centerOf(infrared) - centerOf(harmonics);
  const dressing = lineOf(infrared, frequency).phase;
  const harmonic = (order: number): FourierComponent => lineOf(harmonics, order * frequency);
  return {
    frequency,
    delay,
    harmonic,
    carrierOrders: harmonics.map(({ scales }) => Math.round(scales.frequency / frequency)),
    highestOrder: Math.ceil(Math.max(...harmonics.map((pulse) => bandOf(pulse)[1])) / frequency),
    ponderomotive: infrared[0].scales.ponderomotive,
    lightPhase: (order) =>
      wrapped(
        2 * (frequency * delay - dressing) + harmonic(order + 1).phase - harmonic(order - 1).phase,
      ),
  };
}

/** An even order between two harmonics. */
interface EvenOrder {
  readonly order: number;
  /** Why the light gives it no beat that can be followed, if it does not. */
  readonly flaw?: string;
}

/** The even orders that have a harmonic on each side: a pulse of that colour, or a line of a train. */
export function evenOrdersOf(comb: Comb): EvenOrder[] {
  const sizes = range(0, comb.highestOrder + 2).map((order) => comb.harmonic(order).size);
  const strongest = Math.max(...sizes);
  const isLit = (order: number): boolean =>
    comb.carrierOrders.includes(order) ||
    sizes[order] > WEAKEST * strongest ||
    sizes[order] >
      Math.max(FAINTEST * strongest, sizes[order - 1] / OWN_LIGHT, sizes[order + 1] / OWN_LIGHT);
  const flawOf = (order: number): string | undefined => {
    const weaker = sizes[order - 1] < sizes[order + 1] ? order - 1 : order + 1;
    if (sizes[weaker] <= WEAKEST * strongest)
      return `the light at order ${weaker} has only ${brief((100 * sizes[weaker]) / strongest, 2)}% of the strongest harmonic's amplitude`;
    if (sizes[order] >= OWN_LIGHT * sizes[weaker])
      return 'the harmonics have light at its own order, which ionizes without the infrared';
    return undefined;
  };
  return [...sizes.keys()]
    .filter((order) => order % 2 === 0 && isLit(order - 1) && isLit(order + 1))
    .map((order) => ({ order, flaw: flawOf(order) }));
}
