/** ∫ Γ(F(t)) dt over an envelope, from as few rates as will do. */
import { CalculationError } from '../../core/errors.js';
import { lagrangeBasis } from '../../linalg/lagrange.js';
import { createEnvelope } from '../../pulse/envelope.js';
import type { EnvelopeSettings } from '../../pulse/settings.js';

/** The rate where the envelope is exp(level). */
interface Node {
  readonly level: number;
  readonly rate: number;
}

const MOST_NODES = 200;
const SAMPLES = 1000;
const FIRST_STEP = 0.1;

/** The logarithm of the envelope at even steps over each smooth part, and the time that each stands for. */
function samplesOf(settings: EnvelopeSettings): { level: number; time: number }[] {
  const envelope = createEnvelope(settings);
  const edges = [0, ...envelope.edges.filter((edge) => edge > 0)];
  return edges.slice(1).flatMap((end, part) => {
    const step = (end - edges[part]) / SAMPLES;
    return Array.from({ length: SAMPLES }, (_, i) => ({
      level: Math.log(envelope.value(end - (i + 0.5) * step)),
      time: 2 * step,
    }));
  });
}

/**
 * ln Γ is nearly straight in ln F. Between nodes it is a parabola through three of them, kept
 * within their range, and below the last it goes on as a power law.
 *
 * @param nodes descending.
 */
function interpolate(nodes: readonly Node[], level: number): number {
  const below = nodes.findIndex((node) => node.level < level);
  const three = below < 0 ? nodes.slice(-2) : nodes.slice(Math.max(0, below - 2)).slice(0, 3);
  const levels = three.map((node) => node.level);
  const logarithm = three.reduce(
    (sum, { rate }, j) => sum + Math.log(rate) * lagrangeBasis(levels, j, level),
    0,
  );
  return Math.min(Math.exp(logarithm), 2 * Math.max(...three.map(({ rate }) => rate)));
}

/**
 * Goes down the envelope until the rate is negligible, and then halves each interval whose
 * midpoint the others failed to predict.
 *
 * @param rateAt gives 0 where the rate is too small to be resolved.
 */
export function* integratedRate(
  settings: EnvelopeSettings,
  peakRate: number,
  rateAt: (share: number) => Generator<void, number>,
  tolerance: number,
): Generator<void, number> {
  const samples = samplesOf(settings);
  if (peakRate === 0 || samples.every(({ level }) => level === 0))
    return peakRate * settings.duration;
  const nodes: Node[] = [{ level: 0, rate: peakRate }];
  const nodeAt = function* (level: number): Generator<void, Node> {
    return {
      level,
      rate: Math.max(
        yield* rateAt(Math.exp(level)),
        1e-6 * tolerance * peakRate * Math.exp(2 * level),
      ),
    };
  };
  const integral = (upper: number, lower: number): number =>
    samples.reduce(
      (sum, { level, time }) =>
        level <= upper && level > lower ? sum + time * interpolate(nodes, level) : sum,
      0,
    );
  for (
    let step = FIRST_STEP;
    nodes.length < 3 || nodes[nodes.length - 1].rate > 0.1 * tolerance * peakRate;
    step *= 1.5
  )
    nodes.push(yield* nodeAt(nodes[nodes.length - 1].level - step));

  const doubtful = nodes.slice(1).map(({ level }, i) => [nodes[i].level, level]);
  for (const [upper, lower] of doubtful) {
    const [whole, part] = [integral(0, -Infinity), integral(upper, lower)];
    if (part < 0.01 * tolerance * whole) continue;
    if (nodes.length >= MOST_NODES) {
      throw new CalculationError(
        'along this pulse the rate passes through too many resonances to be integrated. Use method: sae.',
      );
    }
    const middle = yield* nodeAt((upper + lower) / 2);
    const miss = Math.abs(middle.rate / interpolate(nodes, middle.level) - 1);
    nodes.splice(
      nodes.findIndex(({ level }) => level < middle.level),
      0,
      middle,
    );
    if (miss * part > 0.5 * tolerance * whole)
      doubtful.push([upper, middle.level], [middle.level, lower]);
  }
  return integral(0, -Infinity);
}
