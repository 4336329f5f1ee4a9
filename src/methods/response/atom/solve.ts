/** The response of a closed-shell atom: its polarizability and cross-sections, and their tables. */
import type { Outcome, Table } from '../../../contracts/plan.js';
import { type Complex, complex } from '../../../core/complex.js';
import { BOHR_IN_NM, SPEED_OF_LIGHT } from '../../../core/constants.js';
import { groundResults } from '../../../electronic/atom/ground-state.js';
import { shellLabel } from '../../../electronic/radial/bound-states.js';
import { nearestDetuning, ON_POLE, sweep } from '../dispersion.js';
import { type CartesianTensor, distinctAxes, nameOf } from '../tensors.js';
import { carrierWarnings, lineWarnings } from './checks.js';
import { openAtom } from './equations.js';
import { findLines, type Lines, outerThresholds, unlistedDepth } from './lines.js';
import { highestFrequency } from './numerics.js';
import { stateCount } from './poles.js';
import type { OpenAtom } from './r-matrix.js';
import type { AtomProblem, AtomResponseResults, CrossSections, Resonance } from './settings.js';

/** A megabarn is 1e-4 nm². */
const MEGABARNS = 1e4 * BOHR_IN_NM ** 2;
/** The rows of a line shape lie at ε = sinh(k × this). */
const LINE_STEP = 0.25;

interface SpectrumPoint extends CrossSections {
  readonly frequency: number;
  readonly polarizability: Complex;
}

/** σ = 4π ω Im α / c. A shell's share is the flux in its channels. */
function absorptionAt(atom: OpenAtom, frequency: number): SpectrumPoint {
  const response = atom.respond(complex(frequency));
  const factor = (4 * Math.PI * frequency) / SPEED_OF_LIGHT;
  const shellCrossSections: Record<string, number> = {};
  atom.fluxes(response).forEach((flux, c) => {
    const { hole } = atom.outer[c];
    if (frequency < -hole.energy) return;
    const name = shellLabel(hole);
    shellCrossSections[name] = (shellCrossSections[name] ?? 0) + factor * flux;
  });
  const { polarizability } = response;
  const crossSection = factor * Math.abs(polarizability.im);
  const crossSectionMb = crossSection * MEGABARNS;
  return { frequency, polarizability, crossSection, crossSectionMb, shellCrossSections };
}

function columnsOf(points: readonly SpectrumPoint[]): Table['columns'] {
  const shells = new Set(
    points.flatMap(({ shellCrossSections }) => Object.keys(shellCrossSections)),
  );
  const ofShell = (name: string): [string, number[]] => [
    `${name}_mb`,
    points.map(({ shellCrossSections }) => MEGABARNS * (shellCrossSections[name] ?? 0)),
  ];
  return {
    energy: points.map(({ frequency }) => frequency),
    cross_section: points.map(({ crossSection }) => crossSection),
    cross_section_mb: points.map(({ crossSectionMb }) => crossSectionMb),
    ...Object.fromEntries([...shells].map(ofShell)),
  };
}

/** The ε = 2 (ω − E)/Γ that resolve a resonance, up to halfway to whatever `features` lie beside it. */
function detuningsOf({ energy, width }: Resonance, features: readonly number[]): number[] {
  const side = (sign: number): number[] => {
    const distances = features.map((other) => sign * (other - energy)).filter((gap) => gap > 0);
    const length = Math.floor(Math.asinh(Math.min(...distances) / width) / LINE_STEP);
    return Array.from({ length }, (_, k) => sign * Math.sinh((k + 1) * LINE_STEP));
  };
  return [...side(-1).reverse(), 0, ...side(1)];
}

/** The cross-section across each resonance, which even rows would step over. The generator yields after each. */
function* lineShapeTable(
  atom: OpenAtom,
  resonances: readonly Resonance[],
  highest: number,
): Generator<void, Table> {
  const features = [...resonances.map(({ energy }) => energy), ...outerThresholds(atom), highest];
  const resonance: number[] = [];
  const epsilon: number[] = [];
  const points: SpectrumPoint[] = [];
  for (const [index, line] of resonances.entries()) {
    for (const detuning of detuningsOf(line, features)) {
      resonance.push(index);
      epsilon.push(detuning);
      points.push(absorptionAt(atom, line.energy + (detuning * line.width) / 2));
    }
    yield;
  }
  return { name: 'line_shapes', columns: { resonance, epsilon, ...columnsOf(points) } };
}

function resonanceTable(resonances: readonly Resonance[]): Table {
  const names = ['configuration', 'energy', 'width', 'q', 'strength'] as const;
  const columns = names.map((name) => [name, resonances.map((line) => line[name])] as const);
  return { name: 'resonances', columns: Object.fromEntries(columns) };
}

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
export function* solveAtom(problem: AtomProblem): Generator<void, Outcome<AtomResponseResults>> {
  const { frequencies } = problem;
  const highest = highestFrequency(frequencies);
  const atom = yield* openAtom(problem.atom, problem.grid, highest);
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
    tables: [
      dispersion.table,
      { name: 'photoionization', columns: columnsOf(points) },
      ...lineTables,
    ],
    warnings: [
      ...lineWarnings(problem.atom, lines, highest),
      ...dispersion.warnings,
      ...carrierWarnings(atom, problem, lines),
    ],
    reached: {},
  };
}
