/** Bound levels and resonances: where they are sought, their line shapes and their names. */
import { largestBy } from '../../../core/arrays.js';
import {
  type Complex,
  complex,
  modulus,
  scale,
  shifted,
  squareRoot,
} from '../../../core/complex.js';
import { shellLabel } from '../../../electronic/radial/bound-states.js';
import type { SinglesChannel } from '../../../electronic/singles/atom.js';
import { findPoles, residueAt, type SearchRange } from './poles.js';
import type { OpenAtom } from './r-matrix.js';
import type { AtomicLine, AtomProblem, Resonance } from './settings.js';

export interface Lines {
  readonly levels: readonly AtomicLine[];
  readonly resonances: readonly Resonance[];
  /** The frequencies near which a pole could not be found. */
  readonly missed: readonly number[];
}

/** The width up to which a pole of a neutral atom counts as a resonance: 2 eV. */
const WIDEST = 0.0735;
/** The search keeps this far from a threshold, where α has a branch point. */
const CLEARANCE = 1e-6;

/** How far below its threshold a Rydberg series is no longer listed. */
export function unlistedDepth({ charge }: OpenAtom, reach: number): number {
  return Math.max(CLEARANCE, (charge / reach) ** 2 / 2);
}

/** The thresholds of the channels that reach the wall, ascending. */
export function outerThresholds({ outer }: OpenAtom): number[] {
  return [...new Set(outer.map(({ hole }) => -hole.energy))].sort((a, b) => a - b);
}

function rangesOf(atom: OpenAtom, reach: number, highest: number): SearchRange[] {
  const edges = [0, ...outerThresholds(atom), Infinity];
  return edges
    .slice(1)
    .map((upper, i): SearchRange => {
      const to = Math.min(highest, upper - unlistedDepth(atom, reach));
      return { thresholds: [edges[i], upper], from: edges[i] + CLEARANCE, to };
    })
    .filter(({ from, to }) => from < to);
}

/** The channel that holds the most of the state, which light just beside its pole drives alone. */
function leadingChannel(atom: OpenAtom, pole: Complex): SinglesChannel {
  const weights = atom.channelWeights(shifted(pole, 1e-9 * pole.re));
  return largestBy([...weights], ([, weight]) => weight)[0];
}

/**
 * A decaying state's wave grows outwards. Where it grows enough, the faint reflection from the end
 * of the last region makes poles of its own, which leave no trace in the cross-section.
 */
function isEcho(atom: OpenAtom, pole: Complex, residue: Complex): boolean {
  const grows = atom.outer.some(({ hole }) => {
    const momentum = squareRoot(scale(shifted(pole, hole.energy), 2));
    return pole.re > -hole.energy && -momentum.im * atom.radius > 2;
  });
  if (!grows) return false;
  const background = pole.re * atom.respond(complex(pole.re)).polarizability.im;
  return modulus(residue) / -pole.im < 0.01 * background;
}

/**
 * Fano's profile (q + ε)²/(1 + ε²) is 1 − Im (q − i)²/(ε + i), so the residue has the phase of
 * (q − i)². Its real part is half of the oscillator strength.
 */
function shapeOf(pole: Complex, residue: Complex): Omit<Resonance, 'configuration'> {
  const root = squareRoot(residue);
  return { energy: pole.re, width: -2 * pole.im, q: -root.re / root.im, strength: 2 * residue.re };
}

/** The poles from zero up to the frequency `highest`, ascending. The generator yields now and then. */
export function* findLines(
  atom: OpenAtom,
  { atom: { species, shells }, reach }: AtomProblem,
  highest: number,
): Generator<void, Lines> {
  const widest = WIDEST * Math.max(1, species.charge + 1);
  const thresholds = outerThresholds(atom);
  const lastN = new Map<SinglesChannel, number>();
  const nameOf = (channel: SinglesChannel): string => {
    const { hole, l } = channel;
    const n = 1 + (lastN.get(channel) ?? l + shells.filter((shell) => shell.l === l).length);
    lastN.set(channel, n);
    return `${shellLabel(hole)}-${shellLabel({ n, l })}`;
  };
  const lines: Resonance[] = [];
  const missed: number[] = [];
  for (const range of rangesOf(atom, reach, highest)) {
    const search = yield* findPoles(atom, range, widest);
    if (search.missed !== undefined) missed.push(search.missed);
    const singular = [...search.poles, ...thresholds.map((threshold) => complex(threshold))];
    for (const pole of [...search.poles].sort((a, b) => a.re - b.re)) {
      if (pole.re > range.to || -2 * pole.im > widest) continue;
      const others = singular.filter((other) => other !== pole);
      const residue = residueAt(atom, pole, others);
      if (isEcho(atom, pole, residue)) continue;
      lines.push({ configuration: nameOf(leadingChannel(atom, pole)), ...shapeOf(pole, residue) });
    }
  }
  return {
    levels: lines
      .filter(({ energy }) => energy < thresholds[0])
      .map(({ configuration, energy, strength }) => ({ configuration, energy, strength })),
    resonances: lines.filter(({ energy }) => energy > thresholds[0]),
    missed,
  };
}
