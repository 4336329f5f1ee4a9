import type { ConvergenceMetric, Refinement, StationaryPlan } from '../../../contracts/plan.js';
import { brief, rounded } from '../../../core/numbers.js';
import { fractionsOf } from '../../../core/steps.js';
import { multipolesBetween } from '../../../electronic/radial/angular.js';
import { refinement } from '../../../targets/atom/partial-waves.js';
import { allFrequencies } from '../dispersion.js';
import { highestFrequency, thresholdsOf } from './numerics.js';
import { sectorCount } from './sectors.js';
import type { AtomProblem, AtomResponseResults } from './settings.js';
import { solveAtom } from './solve.js';

/** The time for the cube of a matrix's order, and for one region and channel at one frequency. */
const SECONDS = { cis: 2e-10, coupled: 4.5e-10, region: 4e-6 };
/** How many matrices of the box's order are held at once. */
const MATRICES = 10;
const FREQUENCIES_PER_LINE = 70;

function sizesOf(problem: AtomProblem): Record<'channels' | 'points' | 'lines', number> {
  const { atom, grid, reach, frequencies } = problem;
  const { box, innerWidth, outerWidth, order } = grid;
  const channels = atom.active.flatMap(({ l }) => multipolesBetween(l, 1)).length;
  const elements = box / outerWidth + Math.max(0, Math.log2(outerWidth / innerWidth));
  const edges = thresholdsOf(atom).filter((edge) => edge < highestFrequency(frequencies)).length;
  return { channels, points: order * Math.ceil(elements), lines: 1.5 * reach * edges };
}

function estimateOf(problem: AtomProblem): StationaryPlan<object>['estimate'] {
  const { atom, grid, frequencies } = problem;
  const { channels, points, lines } = sizesOf(problem);
  const order = channels * points;
  const sectorOrder = channels * 2 * grid.order;
  const sectors = sectorCount(grid);
  const responses = allFrequencies(frequencies).length + FREQUENCIES_PER_LINE * lines;
  return {
    basis: `${channels} channel${channels > 1 ? 's' : ''} of about ${brief(points)} points`,
    bytes: 8 * (MATRICES * order ** 2 + 2 * sectors * sectorOrder ** 2),
    seconds:
      SECONDS[atom.level === 'cis' ? 'cis' : 'coupled'] * order ** 3 +
      SECONDS.cis * sectors * sectorOrder ** 3 +
      SECONDS.region * responses * channels * (sectors + 1),
  };
}

function refinementsOf({ grid }: AtomProblem): Refinement[] {
  return [
    refinement('grid.order', grid.order + 2),
    refinement('grid.box', rounded(1.3 * grid.box)),
    ...(sectorCount(grid) > 0 ? [refinement('grid.farRadius', rounded(2 * grid.farRadius))] : []),
  ];
}

function metricsOf(results: AtomResponseResults): ConvergenceMetric[] {
  const { meanPolarizability, meanDynamicPolarizability, crossSection, levels, resonances } =
    results;
  const byName = {
    polarizability: [meanPolarizability],
    dynamicPolarizability:
      meanDynamicPolarizability === undefined ? [] : [meanDynamicPolarizability],
    crossSection: crossSection ? [crossSection] : [],
    lastCrossSection: results.lastCrossSection ? [results.lastCrossSection] : [],
    strengths: levels.map(({ strength }) => strength),
    resonanceEnergies: resonances.map(({ energy }) => energy),
    widths: resonances.map(({ width }) => width),
  };
  return Object.entries(byName)
    .filter(([, values]) => values.length > 0)
    .map(([name, values]) => ({ name, values, floor: 1e-12, leeway: 1 }));
}

export function planAtom(problem: AtomProblem): StationaryPlan<AtomResponseResults> {
  const pauses = allFrequencies(problem.frequencies).length + 2 * sizesOf(problem).lines;
  return {
    ionizationPotential: thresholdsOf(problem.atom)[0],
    waves: [],
    estimate: estimateOf(problem),
    warnings: [],
    solve: () => fractionsOf(solveAtom(problem), (done) => done / pauses),
    refinements: () => refinementsOf(problem),
    metrics: metricsOf,
  };
}
