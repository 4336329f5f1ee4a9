/** What a run says about the limits of its space. */
import { isExact } from '../../cc/model.js';
import { edgeOnset, edgeReach, innerShells } from '../../cc/states/edges.js';
import { type Band, power } from '../../cc/states/light-bands.js';
import { highestPhoton } from '../../cc/validity.js';
import { sum } from '../../core/arrays.js';
import { brief, inElectronvolts } from '../../core/numbers.js';
import type { Vector3 } from '../../core/vector.js';
import { fromRows } from '../../linalg/matrix.js';
import { lengthOf, removePart } from '../../linalg/real-vector.js';
import { orthonormalize, rowsOf } from '../../linalg/row-space.js';
import { vectorFromUser } from '../../molecule/placement.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { TdeomccProblem } from './settings.js';
import type { Target } from './target.js';

/** Below these populations of the ground state, further states matter, and then higher excitations. */
const DEPLETED = { states: 0.9, excitations: 0.7 };
/** What the basis describes falsely may be this share of the excited population, or this much in all. */
const SLIGHT = { share: 0.01, least: 1e-10 };
/** A step of this share of the peak field has light far outside the pulse's band. */
const ABRUPT = 0.01;
/** In radians. */
const SAME_DIRECTION = 1e-3;
const FULL_SPACE = 'set numerics.space: full';

function hasAllEnergies({ scales }: Pulse): boolean {
  return scales.frequency === 0 || scales.jump > ABRUPT * scales.peakField;
}

/** The last state of the kind that this pulse excites, if the pulse reaches beyond it. */
function lastStateBelow(pulse: Pulse, { excited }: Target): number | undefined {
  const top = hasAllEnergies(pulse) ? Infinity : highestPhoton(pulse);
  const { labels } = excited.basis;
  const firstCore = labels.find(({ kind }) => kind === 'core')?.energy ?? Infinity;
  const kinds = ['valence', ...(highestPhoton(pulse) > firstCore ? ['core'] : [])];
  const last = labels.findLast(({ kind }) => kinds.includes(kind))?.energy ?? 0;
  return top > last ? last : undefined;
}

function liesInSpan(direction: Vector3, others: readonly Vector3[]): boolean {
  const rest = Float64Array.from(direction);
  for (const unit of rowsOf(orthonormalize(fromRows(others)))) removePart(rest, unit);
  return lengthOf(rest) < SAME_DIRECTION;
}

/** Whether the bands have this pulse's photon energies, along all of its directions. */
function wasSought(pulse: Pulse, light: readonly Band[], { cluster }: TdeomccProblem): boolean {
  const { frequency, bandwidth } = pulse.scales;
  const sought = light
    .filter((band) => power([band], frequency) > 0.5 && bandwidth < 3 * band.width)
    .map(({ polarization }) => polarization);
  const own = pulse.waveforms.map(({ direction }) =>
    vectorFromUser(cluster.target.placement, direction),
  );
  return sought.length > 0 && own.every((direction) => liesInSpan(direction, sought));
}

function coverageWarning(
  pulse: Pulse,
  problem: TdeomccProblem,
  target: Target,
): string | undefined {
  const { request } = problem.choice;
  const isByLight = 'light' in request;
  if (isByLight && !wasSought(pulse, request.light, problem))
    return 'has another photon energy or polarization than numerics.lanczos.light, for which the states were chosen, so its lines may be missing. Leave that key out.';
  const last = lastStateBelow(pulse, target);
  if (last === undefined) return undefined;
  const missing = `has light above ${inElectronvolts(last, 5)}, where the states of the basis end, so the lines there are missing.`;
  if (!isByLight)
    return `${missing} For those, ask for more states, leave out states to have them chosen, or ${FULL_SPACE}.`;
  if (!hasAllEnergies(pulse)) return undefined;
  return pulse.scales.frequency === 0
    ? `${missing} For those, ${FULL_SPACE}.`
    : `starts or ends abruptly, and so excites states outside its band, which are not in the basis. Give it smooth edges, or ${FULL_SPACE}.`;
}

/** Light below all states excites them through those that the basis lacks. */
function multiphotonWarnings({ laser, choice }: TdeomccProblem, { driven }: Target): string[] {
  const photons = 'light' in choice.request ? choice.request.photons : 1;
  const first = driven.slice(1).find(({ kind }) => kind !== 'pseudo')?.energy ?? Infinity;
  if (laser.pulses.some((pulse) => hasAllEnergies(pulse) || photons * highestPhoton(pulse) > first))
    return [];
  const results =
    'light' in choice.request
      ? 'The populations and the nonlinear part of the dipole'
      : 'The populations and the dipole';
  return [
    `No state of the basis lies within ${photons === 1 ? 'one photon' : `${photons} photons`} of the light, which therefore acts through states that the basis lacks. ${results} may be far off: ${FULL_SPACE}.`,
  ];
}

function coverageWarnings(problem: TdeomccProblem, target: Target): string[] {
  const ofPulses = problem.laser.pulses.flatMap((pulse, index) => {
    const warning = coverageWarning(pulse, problem, target);
    return warning === undefined ? [] : [`pulses.${index} ${warning}`];
  });
  if (target.driven.length > 1) return [...ofPulses, ...multiphotonWarnings(problem, target)];
  return 'light' in problem.choice.request
    ? [`The light meets no state, so nothing moves. For the dipole that it drives, ${FULL_SPACE}.`]
    : ["None of the states has the light's symmetry, so nothing moves. Ask for more states."];
}

function pseudoWarnings({ driven }: Target, populations: readonly number[]): string[] {
  const held = sum(populations.filter((_, n) => driven[n].kind === 'pseudo').map(Math.abs));
  const share = held / Math.abs(1 - populations[0]);
  if (held < SLIGHT.least || share < SLIGHT.share) return [];
  return [
    `Pseudo-states, which only stand for the states that are not in the basis, hold ${brief(100 * Math.min(1, share), 2)}% of the excited population at the end. Their lines are not true ones. Raise numerics.lanczos.photons, or ${FULL_SPACE}.`,
  ];
}

function edgeOnsets({ ground: { model } }: Target): number[] {
  return innerShells(model).map((own) => edgeOnset(model.reference, Math.max(...own)));
}

/** There the valence shell absorbs about as much as the core, in states too high for its search. */
function farFromEdgeWarnings({ laser, choice }: TdeomccProblem, target: Target): string[] {
  if (!('light' in choice.request)) return [];
  const onsets = edgeOnsets(target);
  return laser.pulses.flatMap((pulse, index) => {
    const passed = onsets.filter((onset) => onset < highestPhoton(pulse));
    if (passed.length === 0 || pulse.scales.frequency < edgeReach(Math.max(...passed))) return [];
    return [
      `pulses.${index} lies far above the nearest core edge, where the basis holds only some of the states that absorb. The populations may be far off: ${FULL_SPACE}.`,
    ];
  });
}

/**
 * Two photons reach an edge through states far from resonance, which no search finds. Their matrix
 * element scales as in a hydrogen-like ion, and is about 1/(2ω)² for Li, Be and Mg.
 */
function twoPhotonEdgeWarnings(
  { laser, choice }: TdeomccProblem,
  target: Target,
  populations: readonly number[],
): string[] {
  if (!('light' in choice.request)) return [];
  const onsets = edgeOnsets(target);
  const notable = Math.max(SLIGHT.least, SLIGHT.share * Math.abs(1 - populations[0]));
  return laser.pulses.flatMap((pulse, index) => {
    const { frequency, bandwidth, peakField } = pulse.scales;
    const photon = highestPhoton(pulse);
    if (frequency === 0 || !onsets.some((onset) => photon < onset && onset < 2 * photon)) return [];
    const length = Math.sqrt(Math.PI) / bandwidth;
    if ((length * (peakField / (4 * frequency)) ** 2) ** 2 < notable) return [];
    return [
      `pulses.${index} reaches a core edge with two photons, through states that the basis lacks. The populations may be far off: ${FULL_SPACE}.`,
    ];
  });
}

/** @param least the lowest population that the ground state had. */
export function spaceWarnings(
  problem: TdeomccProblem,
  target: Target,
  populations: readonly number[],
  least: number,
): string[] {
  const { model, multipliers } = target.ground;
  const isCut = problem.stepping.space === 'states' && target.driven.length <= multipliers.length;
  const fell = `The ground state's population fell to ${brief(Math.max(0, least), 2)}`;
  const ofStrongLight = `${fell}, so further photons may reach states that are not in the basis. Run attoprop converge, or ${FULL_SPACE}.`;
  const ofHarmonics = `Harmonics pass through far more states than a basis like this holds. Run attoprop converge, or ${FULL_SPACE}.`;
  const ofSize = `${fell}. TD-EOM-CC lacks the higher excitations of a molecule that is excited already, so that Rabi frequencies come out too high where several parts of it absorb. Compare with the method rtcc.`;
  return [
    ...(isCut
      ? [
          ...coverageWarnings(problem, target),
          ...farFromEdgeWarnings(problem, target),
          ...twoPhotonEdgeWarnings(problem, target, populations),
          ...pseudoWarnings(target, populations),
        ]
      : []),
    ...(isCut && problem.observesHarmonics ? [ofHarmonics] : []),
    ...(isCut && least < DEPLETED.states ? [ofStrongLight] : []),
    ...(!isExact(model) && least < DEPLETED.excitations ? [ofSize] : []),
  ];
}
