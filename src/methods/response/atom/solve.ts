/** The response of a closed-shell atom. */
import type { Outcome } from '../../../contracts/plan.js';
import { groundResults } from '../../../electronic/atom/ground-state.js';
import type { Backend } from '../../../kernels/backend.js';
import { nearestDetuning, ON_POLE, sweep } from '../dispersion.js';
import { type CartesianTensor, distinctAxes, nameOf } from '../tensors.js';
import { carrierWarnings, lineWarnings } from './checks.js';
import { openAtom } from './equations.js';
import { findLines, type Lines, outerThresholds, unlistedDepth } from './lines.js';
import { highestFrequency } from './numerics.js';
import { stateCount } from './poles.js';
import type { OpenAtom } from './r-matrix.js';
import type { AtomProblem, AtomResponseResults } from './settings.js';
import {
  absorptionAt,
  lineShapeTable,
  photoionizationTable,
  resonanceTable,
  type SpectrumPoint,
} from './spectrum.js';

function isotropic(value: number): CartesianTensor {
  return Object.fromEntries(
    distinctAxes(2).map((axes) => [nameOf(axes), axes[0] === axes[1] ? value : 0]),
  );
}

/** The detuning from the nearest bound level. Among the levels too high to be listed, only a pulse on one is noticed. */
function detuningOf(
  atom: OpenAtom,
  { levels }: Lines,
  { reach, frequencies }: AtomProblem,
  frequency: number,
): number {
  const [threshold] = outerThresholds(atom);
  if (frequency >= threshold) return Infinity;
  if (
    frequencies.carriers.includes(frequency) &&
    frequency + ON_POLE > threshold - unlistedDepth(atom, reach)
  ) {
    const above = Math.min(frequency + ON_POLE, (frequency + threshold) / 2);
    if (stateCount(atom, above) - stateCount(atom, frequency - ON_POLE) > 0.5) return 0;
  }
  const detunings = levels.map(({ energy }) => ({ detuning: energy - frequency }));
  return nearestDetuning([...detunings, { detuning: Infinity }]);
}

/** The generator yields now and then, so that the run can be stopped. */
export function* solveAtom(
  problem: AtomProblem,
  backend: Backend,
): Generator<void, Outcome<AtomResponseResults>> {
  const { frequencies } = problem;
  const highest = highestFrequency(frequencies);
  const atom = yield* openAtom(problem.atom, problem.grid, highest, backend);
  const lines = yield* findLines(atom, problem, highest);
  const { levels, resonances } = lines;
  const points: SpectrumPoint[] = [];
  const dispersion = yield* sweep(frequencies, (frequency) => {
    const point = absorptionAt(atom, frequency);
    points.push(point);
    const { re, im } = point.polarizability;
    const detuning = detuningOf(atom, lines, problem, frequency);
    return { frequency, detuning, tensor: isotropic(re), imaginary: Math.abs(im) };
  });
  const laser = points.find(({ frequency }) => frequency === frequencies.carriers[0]);
  const lineTables =
    resonances.length > 0
      ? [resonanceTable(resonances), yield* lineShapeTable(atom, resonances, highest)]
      : [];
  return {
    results: {
      ...groundResults(problem.atom),
      ...dispersion.results,
      ...(laser && {
        crossSection: laser.crossSection,
        crossSectionMb: laser.crossSectionMb,
        shellCrossSections: laser.shellCrossSections,
      }),
      strengthSum: atom.strengthSum,
      lastCrossSection: points[points.length - 1].crossSection,
      levels,
      resonances,
    },
    tables: [dispersion.table, photoionizationTable(points), ...lineTables],
    warnings: [
      ...lineWarnings(problem.atom, lines, highest),
      ...dispersion.warnings,
      ...carrierWarnings(atom, problem, lines),
    ],
    reached: {},
  };
}
