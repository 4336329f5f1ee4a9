/** Whether a basis of states can hold the response to the light, as far as that is known before any state is. */
import { targetCost } from '../../electronic/cc/target.js';
import { highestPhoton } from '../../targets/molecule/driven-checks.js';
import { sum } from '../../core/arrays.js';
import { brief } from '../../core/numbers.js';
import { roughIonizationPotential } from '../../electronic/scf/estimates.js';
import { USUAL_PHASE } from '../../propagation/integrators.js';
import type { Pulse } from '../../pulse/pulse.js';
import { TARGET_ERROR } from '../../contracts/plan.js';
import { fullSecondsPerStep, plannedFrequency } from './numerics.js';
import type { TdeomccProblem } from './settings.js';

export type Physics = Pick<TdeomccProblem, 'cluster' | 'laser' | 'accuracy' | 'observesHarmonics'>;

/** A step of this share of the peak field has light far outside the pulse's band. */
const ABRUPT = 0.01;
/** Photons below this share of the ionization potential excite a closed shell only several at a time. */
const INFRARED = 0.25;
/** Photons above this energy count as x-rays. */
export const HARD_LIGHT = 2;
/**
 * The ponderomotive phase over `TARGET_ERROR` at which a basis begins to miss that error in the
 * depletion, and at which it misses it in the spectra. Against the full space, a spectrum is off by
 * up to 0.3 times that phase, and the depletion by 0.1 times.
 */
const PHASE = { depletion: 10, spectra: 60 };
/** The full space counts as quick if it takes this many seconds for the pulses and a usual ringing. */
const QUICK = { seconds: 10, ringing: 800 };
const FLUENCE_POINTS = 1000;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

export function hasAllEnergies({ scales }: Pulse): boolean {
  return scales.frequency === 0 || scales.jump > ABRUPT * scales.peakField;
}

/**
 * ∫ Up dt = ∫ E² dt / 2ω², the phase of an excited electron's Stark shift, which comes from states
 * far from resonance. Points in golden section cannot fall in step with the carrier.
 */
function ponderomotivePhase({ waveforms, scales: { frequency, strongSpan } }: Pulse): number {
  if (frequency === 0) return 0;
  const [from, to] = strongSpan;
  const squares = Array.from({ length: FLUENCE_POINTS }, (_, k) => {
    const time = from + (to - from) * (((k + 0.5) * GOLDEN_SECTION) % 1);
    return sum(waveforms.map((waveform) => waveform.field(time) ** 2));
  });
  return ((to - from) * sum(squares)) / (2 * FLUENCE_POINTS * frequency ** 2);
}

function strongLightFindings({ laser, accuracy }: Physics, limit: number): string[] {
  const phase = sum(laser.pulses.map(ponderomotivePhase));
  if (phase <= limit * TARGET_ERROR[accuracy]) return [];
  return [
    `The light shifts the excited states by a phase of about ${brief(phase, 2)} rad, through states that the basis lacks.`,
  ];
}

/** What no basis of a few states holds, whichever they are. */
export function lightFindings(physics: Physics): string[] {
  return [
    ...(physics.observesHarmonics
      ? ['Harmonics pass through far more states than a basis like this holds.']
      : []),
    ...strongLightFindings(physics, PHASE.spectra),
  ];
}

/** It does not depend on delays or on `time.end`, so that a run can be extended and a scan keeps one space. */
function isFullSpaceQuick(physics: Physics): boolean {
  const duration = QUICK.ringing + sum(physics.laser.pulses.map(({ start, end }) => end - start));
  const steps = (duration * plannedFrequency(physics)) / USUAL_PHASE;
  return steps * fullSecondsPerStep(targetCost(physics.cluster)) < QUICK.seconds;
}

/**
 * The full space wherever the light needs it, and wherever it is quick and a basis would hold the
 * spectra but perhaps not the depletion, or the Raman transitions of an x-ray pulse.
 */
export function chooseSpace(physics: Physics): 'states' | 'full' {
  const { pulses } = physics.laser;
  const infrared = INFRARED * roughIonizationPotential(physics.cluster.target.molecule);
  const isNeeded =
    lightFindings(physics).length > 0 ||
    pulses.some((pulse) => hasAllEnergies(pulse) || highestPhoton(pulse) < infrared);
  const isBetter =
    strongLightFindings(physics, PHASE.depletion).length > 0 ||
    pulses.some(({ scales }) => scales.frequency >= HARD_LIGHT);
  return isNeeded || (isBetter && isFullSpaceQuick(physics)) ? 'full' : 'states';
}
