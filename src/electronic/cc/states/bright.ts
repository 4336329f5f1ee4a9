/** One search for the states that light reaches from given ones: band Lanczos, selection, refinement. */
import { sum } from '../../../core/arrays.js';
import { bandLanczos } from '../../../linalg/band-lanczos.js';
import { davidson, leftPartners, type RitzVectors } from '../../../linalg/davidson.js';
import type { EigenPrecision } from '../../../linalg/lowest-eigenpairs.js';
import { type Matrix, matrixOf, row } from '../../../linalg/matrix.js';
import {
  bothSides,
  type Operator,
  opposite,
  type Restriction,
  SIDES,
  type VectorPairs,
} from '../../../linalg/operator.js';
import { type Eigenpairs, levelsOf, rayleighRitz } from '../../../linalg/rayleigh-ritz.js';
import { lengthOf } from '../../../linalg/real-vector.js';
import { overlaps, pickedRows, rowsOf, stacked } from '../../../linalg/row-space.js';

/** Starting vectors, each from one operator on one state. */
export interface ChainStarts extends VectorPairs {
  /** For each vector: what a squared transition moment to a state of this energy is worth. */
  readonly worth: readonly ((energy: number) => number)[];
}

export interface StateSelection {
  /** The length of the Lanczos chain. */
  readonly chain: number;
  /** States of at least this weight are sought. */
  readonly weight: number;
  /** Lighter ones are kept too if the chain alone brings their residuals below this. */
  readonly residual: number;
  /** The most states that one search converges. */
  readonly mostStates: number;
}

/** Where a search looks. */
export interface EnergyWindow {
  readonly ceiling: number;
  /** Up to here, states are kept that the chain finds though the light passes them by. */
  readonly lowLying: number;
}

export interface SearchResult {
  readonly pairs: Eigenpairs;
  /** The weight of all states, those that were not found too. */
  readonly wholeWeight: number;
}

/** A state is dark if none of its squared transition moments reaches this. */
const LEAST_STRENGTH = 1e-7;

/** The element (k, j) is the squared moment between state k and start j. */
function strengthsOf({ right, left }: VectorPairs): Matrix {
  return { ...right, data: right.data.map((value, at) => value * left.data[at]) };
}

function weigh(energies: ArrayLike<number>, strengths: Matrix, { worth }: ChainStarts): number[] {
  return rowsOf(strengths).map((own, k) =>
    sum(worth.map((ofStart, j) => own[j] * ofStart(energies[k]))),
  );
}

function momentsOf(pairs: VectorPairs, starts: ChainStarts): VectorPairs {
  return bothSides((side) => overlaps(pairs[side], starts[opposite(side)]));
}

export function weightsOf(pairs: Eigenpairs, starts: ChainStarts): number[] {
  return weigh(pairs.values.re, strengthsOf(momentsOf(pairs, starts)), starts);
}

function heaviest(weights: number[], count: number, accept: (k: number) => boolean): number[] {
  return [...weights.keys()]
    .filter(accept)
    .sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]))
    .slice(0, count);
}

function isBright(strengths: Matrix, k: number): boolean {
  return row(strengths, k).some((strength) => Math.abs(strength) >= LEAST_STRENGTH);
}

/** Chooses among states that are known already, as all are in a small space. */
export function chooseAmong(
  all: Eigenpairs,
  starts: ChainStarts,
  lowLying: number,
  selection: StateSelection,
): { indices: number[]; wholeWeight: number } {
  const energies = all.values.re;
  const strengths = strengthsOf(momentsOf(all, starts));
  const weights = weigh(energies, strengths, starts);
  const isWanted = (k: number): boolean =>
    Math.abs(weights[k]) >= selection.weight || (energies[k] <= lowLying && isBright(strengths, k));
  const levels = levelsOf(energies).filter((level) => level.some(isWanted));
  return { indices: levels.flat(), wholeWeight: sum(weights) };
}

/** The levels that have converged on both sides. */
function matchedPairs(
  operator: Operator,
  right: RitzVectors,
  precision: EigenPrecision,
): Eigenpairs {
  const done = (found: RitzVectors): number[] =>
    [...found.values.keys()].filter((k) => found.converged[k]);
  const effort = { ...precision, tolerance: () => precision.tolerance };
  const left = leftPartners(operator, pickedRows(right.vectors, done(right)), effort);
  const sides = { right, left };
  const entries = SIDES.flatMap((side) =>
    done(sides[side]).map((k) => ({ side, k, value: sides[side].values[k] })),
  ).sort((a, b) => a.value - b.value);
  const matched = levelsOf(
    entries.map(({ value }) => value),
    10 * precision.tolerance,
  )
    .map((level) => level.map((at) => entries[at]))
    .filter((level) => 2 * level.filter(({ side }) => side === 'right').length === level.length)
    .flat();
  const vectors = bothSides((side) =>
    pickedRows(
      sides[side].vectors,
      matched.filter((entry) => entry.side === side).map(({ k }) => k),
    ),
  );
  return rayleighRitz(operator, vectors);
}

/**
 * Runs a chain in the sector, selects its Ritz pairs by energy, strength and residual, and converges
 * them by Davidson's method. A heavy pair with a large residual is a blend of several states, so that
 * method weighs its own Ritz vectors anew at each step. What does not converge is left out.
 *
 * @param whole holds the sector, and is where the states are converged.
 */
export function searchStates(
  whole: Operator,
  sector: Restriction,
  starts: ChainStarts,
  window: EnergyWindow,
  selection: StateSelection & EigenPrecision,
): SearchResult {
  const { mostStates, tolerance, iterations } = selection;
  const shortStarts = bothSides((side) => sector.shorten(starts[side]));
  const ritz = bandLanczos(sector.operator, shortStarts, selection.chain);
  const energies = ritz.values.re;
  const strengths = strengthsOf(ritz.moments);
  const weights = weigh(energies, strengths, starts);
  const isInside = (k: number): boolean => energies[k] <= window.ceiling && isBright(strengths, k);
  const selected = heaviest(weights, 2 * mostStates, isInside);
  const picks = matrixOf(selected.length, energies.length, (i, k) => Number(selected[i] === k));
  const vectors = bothSides((side) => sector.lengthen(ritz.combine(side, picks)));
  const residuals = bothSides((side) => ritz.residuals(side, selected));
  const settled = [...selected.keys()].filter(
    (i) =>
      energies[selected[i]] <= window.lowLying &&
      SIDES.every(
        (side) => residuals[side][i] <= selection.residual * lengthOf(row(vectors[side], i)),
      ),
  );

  const count = starts.right.rows;
  const probes = [starts.left, starts.right, pickedRows(vectors.left, settled)];
  const choose = (values: Float64Array, products: Matrix): number[] => {
    // A state's left vector is near enough to its right one to weigh it.
    const guessed = matrixOf(
      values.length,
      count,
      (k, j) => row(products, k)[j] * row(products, k)[count + j],
    );
    const own = weigh(values, guessed, starts);
    const isSettled = (k: number): boolean => lengthOf(row(products, k).subarray(2 * count)) > 0.8;
    const isWanted = (k: number): boolean =>
      values[k] <= window.ceiling && (Math.abs(own[k]) >= selection.weight || isSettled(k));
    return heaviest(own, mostStates, isWanted);
  };
  const right = davidson(whole, {
    side: 'right',
    guesses: vectors.right,
    choose,
    iterations,
    probes: stacked(probes.flatMap(rowsOf), whole.diagonal.length),
    tolerance: () => tolerance,
  });
  return { pairs: matchedPairs(whole, right, selection), wholeWeight: sum(weights) };
}
