/** What a run says about the limits of its space. */
import { edgeOnset } from '../../cc/states/edges.js';
import { inElectronvolts } from '../../cc/states/report.js';
import { brief } from '../../core/numbers.js';
import type { Pulse } from '../../pulse/pulse.js';
import type { TdeomccProblem } from './settings.js';
import type { Target } from './target.js';

/** A pulse counts as lighting this many of its bandwidths to each side, down to 2% of its power. */
const BANDWIDTHS = 2;
/** Below these populations of the ground state, further states matter, and then higher excitations. */
const DEPLETED = { states: 0.9, excitations: 0.7 };
/** Pseudo-states may keep this share of the excited population, or this much in all. */
const PSEUDO = { share: 0.01, least: 1e-10 };
const FULL_SPACE = 'set numerics.space: full';

/** The last state of the kind that this pulse excites, if the pulse reaches beyond it. */
function lastStateBelow({ scales }: Pulse, { excited }: Target): number | undefined {
  const top = scales.frequency === 0 ? Infinity : scales.frequency + BANDWIDTHS * scales.bandwidth;
  const { labels } = excited.basis;
  const firstCore = labels.find(({ kind }) => kind === 'core')?.energy ?? Infinity;
  const kinds = ['valence', ...(top > firstCore && top < Infinity ? ['core'] : [])];
  const last = labels.findLast(({ kind }) => kinds.includes(kind))?.energy ?? 0;
  return top > last ? last : undefined;
}

/** What to do about the lines of a pulse beyond the last state; nothing if they were sought. */
function remedyFor({ scales }: Pulse, { choice: { request } }: TdeomccProblem): string | undefined {
  if (!('light' in request))
    return `ask for more states, leave out states to have them chosen, or ${FULL_SPACE}`;
  if (scales.frequency === 0) return FULL_SPACE;
  const wasSought = request.light.some(
    ({ energy, width }) =>
      Math.abs(energy - scales.frequency) < width && scales.bandwidth < 3 * width,
  );
  return wasSought
    ? undefined
    : 'leave out numerics.lanczos.light, which was made for other pulses';
}

function coverageWarnings(problem: TdeomccProblem, target: Target): string[] {
  const { request } = problem.choice;
  if (target.driven.length === 1 && !('light' in request))
    return ["None of the states has the light's symmetry, so nothing moves. Ask for more states."];
  return problem.laser.pulses.flatMap((pulse, index) => {
    const [last, remedy] = [lastStateBelow(pulse, target), remedyFor(pulse, problem)];
    if (last === undefined || remedy === undefined) return [];
    return [
      `pulses.${index} has light above ${inElectronvolts(last)}, where the states of the basis end, so the lines there are missing. For those, ${remedy}.`,
    ];
  });
}

function frozenWarnings({ laser, cluster }: TdeomccProblem, { ground }: Target): string[] {
  const { frozenCore } = cluster.target;
  const onset = frozenCore > 0 ? edgeOnset(ground.model.reference, frozenCore - 1) : Infinity;
  const index = laser.pulses.findIndex(({ scales }) => scales.frequency > onset);
  return index < 0
    ? []
    : [
        `pulses.${index} reaches the edge of a frozen orbital, whose lines are missing. Lower target.frozenCore.`,
      ];
}

function pseudoWarnings({ driven }: Target, populations: readonly number[]): string[] {
  const held = populations.reduce(
    (sum, population, n) => sum + (driven[n].kind === 'pseudo' ? Math.abs(population) : 0),
    0,
  );
  const share = held / Math.abs(1 - populations[0]);
  if (held < PSEUDO.least || share < PSEUDO.share) return [];
  return [
    `Pseudo-states, which only stand for the states that are not in the basis, hold ${brief(100 * Math.min(1, share), 2)}% of the excited population at the end. Their lines are not true ones. Raise numerics.lanczos.photons, or ${FULL_SPACE}.`,
  ];
}

/** @param least the lowest population that the ground state had. */
export function basisWarnings(
  problem: TdeomccProblem,
  target: Target,
  populations: readonly number[],
  least: number,
): string[] {
  const { model, multipliers } = target.ground;
  const isCut = problem.stepping.space === 'states' && target.driven.length <= multipliers.length;
  const isExact = model.level === 'ccsd' && model.spaces.occupied.irreps.length === 1;
  const fell = `The ground state's population fell to ${brief(Math.max(0, least), 2)}`;
  const ofStrongLight = `${fell}, so further photons may reach states that are not in the basis. Run attoprop converge, or ${FULL_SPACE}.`;
  const ofHarmonics = `Harmonics pass through far more states than a basis like this holds. Run attoprop converge, or ${FULL_SPACE}.`;
  const ofSize = `${fell}. TD-EOM-CC lacks the higher excitations of a molecule that is excited already, so that Rabi frequencies come out too high where several parts of it absorb. Compare with the method rtcc.`;
  return [
    ...(isCut
      ? [...coverageWarnings(problem, target), ...pseudoWarnings(target, populations)]
      : []),
    ...frozenWarnings(problem, target),
    ...(isCut && problem.observesHarmonics ? [ofHarmonics] : []),
    ...(isCut && least < DEPLETED.states ? [ofStrongLight] : []),
    ...(!isExact && least < DEPLETED.excitations ? [ofSize] : []),
  ];
}
