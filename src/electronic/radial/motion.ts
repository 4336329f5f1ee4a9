import type { Laser } from '../../pulse/laser.js';
import type { PulseScales } from '../../pulse/pulse.js';
import { type FieldScales, fieldScales, RETURN_ENERGY } from '../../pulse/strong-field.js';
import { stateExtent } from './bound-states.js';
import type { CentralPotential } from './potential.js';

/** An atom, as far as the motion of its freed electron depends on it. */
export interface Emitter {
  readonly potential: Pick<CentralPotential, 'tailCharge' | 'range'>;
  /** The states from which the electron comes. */
  readonly terms: readonly { readonly l: number; readonly binding: number }[];
  readonly ionizationPotential: number;
}

/** What the light makes of the electron, by classical estimates. */
export interface Motion {
  readonly field: FieldScales;
  /** The largest momentum that bears on the dipole and the populations. */
  readonly momentum: number;
  /** The largest momentum that occurs at all, after rescattering or further photons. */
  readonly fastest: number;
  /** How far above the initial state the energies that bear on the dipole and the populations reach. */
  readonly excitation: number;
  /** The energy at which the photoelectron spectrum has died away. */
  readonly spectrumEnd: number;
  /** How far an electron near threshold gets while the light is on. */
  readonly reach: number;
  /** The radius of the initial state. */
  readonly extent: number;
  /** The highest l of the initial state. */
  readonly initialL: number;
}

/** When a pulse is first at its height: in its middle, or where a flat top begins. */
function peakOnset({ strongSpan: [from, to], bandwidth, jump, peakField }: PulseScales): number {
  return jump > 0.1 * peakField ? from : Math.min((from + to) / 2, from + 3 / bandwidth);
}

export function describeMotion({ potential, terms }: Emitter, laser: Laser): Motion {
  const field = fieldScales(laser);
  const { peakPotential, highestFrequency, ponderomotive } = field;
  // Electrons are freed around a pulse's peak. Those just above threshold must stay in the box with
  // those just below, or the absorber blurs the line between them, so their time counts double.
  const firstPeak = Math.min(...laser.pulses.map(({ scales }) => peakOnset(scales)));
  const flight = Math.max(field.activeTime, 1.9 * (laser.end - firstPeak));
  const binding = Math.max(...terms.map((term) => term.binding));
  const shallowest = Math.min(...terms.map((term) => term.binding));
  // A kick or a step in the field has every frequency, and shakes off electrons of all energies.
  const isSudden =
    laser.impulses.length > 0 ||
    laser.pulses.some(({ scales }) => scales.jump > 0.01 * field.peakField);
  const photon = Math.max(highestFrequency, isSudden ? 4 * binding : 0);
  const released = Math.max(2 * photon - shallowest, 2 * Math.min(photon, binding));
  const spectrumEnds = laser.pulses.map(({ scales: { frequency, bandwidth, peakField } }) => {
    // The cutoff of rescattered electrons is about 10 Up + Ip/2.
    if (frequency < shallowest)
      return 10 * ponderomotive + 0.54 * binding + Math.min(binding, 5 * frequency) + 4 * bandwidth;
    // One photon ionizes; a second counts if the field is strong for its frequency.
    const photons = peakField > 0.01 * frequency ** 1.5 ? 2 : 1;
    const momentum = Math.sqrt(2 * (photons * frequency + 6 * bandwidth - shallowest));
    return (momentum + peakPotential) ** 2 / 2;
  });
  const shakenOff = isSudden ? (peakPotential + 3 * Math.sqrt(2 * binding)) ** 2 / 2 : 0;
  return {
    field,
    momentum: Math.sqrt(4 * peakPotential ** 2 + 2 * released + binding),
    fastest: peakPotential + Math.sqrt(20 * ponderomotive + 2 * (released + 2 * photon)),
    excitation:
      binding + Math.max(RETURN_ENERGY * ponderomotive, peakPotential ** 2 / 2) + released,
    spectrumEnd: Math.max(...spectrumEnds, shakenOff),
    // Kepler's parabolic orbit: r³ = 9 Z t² / 2
    reach: Math.cbrt(4.5 * Math.max(1, potential.tailCharge) * flight ** 2),
    extent: stateExtent(-shallowest, potential.tailCharge, 10),
    initialL: Math.max(...terms.map(({ l }) => l)),
  };
}
