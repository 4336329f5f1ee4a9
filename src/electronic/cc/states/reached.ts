/**
 * The totally symmetric states that light of a given spectrum reaches, photon by photon, after
 * Skeidsvoll et al., Phys. Rev. A 105, 023103, section II F.
 */
import { sum } from '../../../core/arrays.js';
import { dot, type Vector3 } from '../../../core/vector.js';
import type { EigenPrecision } from '../../../linalg/lowest-eigenpairs.js';
import { fromRows, row } from '../../../linalg/matrix.js';
import { bothSides } from '../../../linalg/operator.js';
import { dualTo } from '../../../linalg/rayleigh-ritz.js';
import type { OneElectronOperator } from '../one-electron.js';
import { joinedPairs, pairsWhere } from './basis.js';
import { type EomSpace, type EomState, type StateSet, symmetricOperator } from './eom-space.js';
import { type LightBand, power, twoPhotonPower } from './light-bands.js';
import { pseudoStates, withValenceParts } from './pseudo.js';
import { type ChainStarts, type LightRequest, searchesFor, weightsOf } from './searches.js';

interface SourceState {
  readonly state: EomState;
  readonly energy: number;
  /** Relative to the heaviest state of the same search. */
  readonly weight: number;
}

interface ChainStart {
  readonly operator: OneElectronOperator;
  readonly state: EomState;
  readonly worth: (energy: number) => number;
}

/** Of each search, this many states start the next. */
const SOURCES = 6;
/** A squared quadrupole moment counts as this much oscillator strength, in a guess at two photons. */
const QUADRUPOLE_WORTH = 1e-3;
/** A static pseudo-state is left out if the light has this share of its power there, and would excite it. */
const FAINTEST = 2e-3;
/** A static pseudo-state within this share of a photon energy would disperse the light falsely. */
const NEAREST = 0.3;

function isParallel(a: Vector3, b: Vector3): boolean {
  return Math.abs(dot(a, b)) > 1 - 1e-9;
}

function directionsOf(light: readonly LightBand[]): Vector3[] {
  const all = light.map(({ polarization }) => polarization);
  return all.filter((own, i) => all.findIndex((other) => isParallel(own, other)) === i);
}

/** The dipole along each direction of the light. A state is worth its oscillator strength times the light's power. */
function dipoleStarts(
  space: EomSpace,
  light: readonly LightBand[],
  source: SourceState = { state: space.groundState, energy: 0, weight: 1 },
): ChainStart[] {
  return directionsOf(light).map((direction) => {
    const bands = light.filter(({ polarization }) => isParallel(polarization, direction));
    const worth = (energy: number): number =>
      source.weight * 2 * Math.abs(energy - source.energy) * power(bands, energy - source.energy);
    const operator = symmetricOperator(space.model.reference.hamiltonian.position, direction);
    return { operator, state: source.state, worth };
  });
}

/** Quadrupoles have the symmetry of two photons, and find the states that those reach without a resonance. */
function quadrupoleStarts(space: EomSpace, light: readonly LightBand[]): ChainStart[] {
  const directions = directionsOf(light);
  const pairs = [0, 1, 2].flatMap((i) => [0, 1, 2].slice(i).map((j) => [i, j]));
  return directions.flatMap((a, first) =>
    directions.slice(first).map((b) => ({
      operator: symmetricOperator(
        space.model.reference.hamiltonian.secondMoments,
        pairs.map(([i, j]) => (i === j ? a[i] * b[i] : a[i] * b[j] + a[j] * b[i])),
      ),
      state: space.groundState,
      worth: (energy: number) => QUADRUPOLE_WORTH * twoPhotonPower(light, energy),
    })),
  );
}

function vectorsOf(space: EomSpace, starts: readonly ChainStart[]): ChainStarts {
  const vectors = bothSides((side) =>
    fromRows(
      starts.map(({ operator, state }) => space.transitionVector(side, operator, state)),
      space.ground.multipliers.length,
    ),
  );
  return { ...vectors, worth: starts.map(({ worth }) => worth) };
}

function sourcesIn(space: EomSpace, set: StateSet, weights: number[]): SourceState[] {
  const heaviest = Math.max(...weights);
  return Array.from(set.values.re, (energy, k) => ({
    state: space.state(0, row(set.right, k), row(set.left, k)),
    energy,
    weight: weights[k] / heaviest,
  }))
    .filter(({ weight }) => weight > 1e-3)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, SOURCES);
}

/**
 * The pseudo-states that complete these sets. A dynamic one near the light has the little weight
 * that the full space has there, and stays. A static one would have a false line, and is dropped.
 */
function pseudoSets(space: EomSpace, sets: StateSet[], request: LightRequest): StateSet[] {
  const { light } = request;
  const isDynamic = request.pseudoStates === 'dynamic';
  const groups = isDynamic ? light.map((band) => [band]) : [light];
  const fromGround = groups.flatMap((bands) => dipoleStarts(space, bands));
  const starts = vectorsOf(space, fromGround);
  const { right, left } = joinedPairs(sets, starts.right.columns);
  const known = { right, left: dualTo(right, left) };
  const pairs = pseudoStates({ ...space.jacobian(0), known }, starts, isDynamic ? light : []);
  const { re, im } = pairs.values;
  const isDark = (energy: number): boolean =>
    power(light, energy) < FAINTEST &&
    light.every((band) => Math.abs(energy / band.energy - 1) > NEAREST);
  const kept = pairsWhere(pairs, (k) => re[k] > 0 && (isDynamic || (im[k] === 0 && isDark(re[k]))));
  return [{ irrep: 0, kind: 'pseudo', ...kept }];
}

/** The sets that were found, with as much of the response of all other states as is asked for. */
export function completedSets(
  space: EomSpace,
  found: readonly StateSet[],
  request: LightRequest,
): StateSet[] {
  const sets = found.map((set) =>
    set.kind === 'core' && request.pseudoStates === 'dynamic'
      ? { ...set, ...withValenceParts(space.jacobian(0), set) }
      : set,
  );
  return request.pseudoStates ? [...sets, ...pseudoSets(space, sets, request)] : sets;
}

/** `missed` has, for each photon, the share of the weight that lies in states which are not in the basis. */
export function reachedStates(
  space: EomSpace,
  request: LightRequest,
  precision: EigenPrecision,
): { sets: StateSet[]; missed: number[] } {
  const { light } = request;
  const searches = searchesFor(space, request, precision);
  const sets: StateSet[] = [];
  const missed: number[] = [];
  let next = [
    ...dipoleStarts(space, light),
    ...(request.photons > 1 ? quadrupoleStarts(space, light) : []),
  ];
  for (let photon = 1; photon <= request.photons && next.length > 0; photon++) {
    const starts = vectorsOf(space, next);
    const total = (ofSets: StateSet[]): number =>
      sum(ofSets.flatMap((set) => weightsOf(set, starts)));
    const before = total(sets);
    const findings = searches.map((search) => search(starts));
    const found = findings.flatMap((finding) => finding.sets);
    const whole = before + sum(findings.map(({ wholeWeight }) => wholeWeight));
    // Light that meets no line has nothing to miss.
    missed.push(Math.max(0, whole - before - total(found)) / (whole + 1e3 * request.weight));
    sets.push(...found);
    next = found
      .flatMap((set) => sourcesIn(space, set, weightsOf(set, starts)))
      .flatMap((source) => dipoleStarts(space, light, source));
  }
  return { sets, missed };
}
