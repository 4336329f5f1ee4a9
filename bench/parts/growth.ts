/** Time and memory at ten times the size. */
import { join } from 'node:path';
import type { Row } from '../../scripts/markdown.js';
import { rounded } from '../../src/core/numbers.js';
import { scratch } from '../../test/helpers.js';
import { CASES, example, kicked, MOLECULES } from '../cases.js';
import { eachCase, megabytes, type Options, type Table, verdict } from '../part.js';
import {
  type Calculation,
  costOf,
  type Manner,
  median,
  race,
  type Run,
  runner,
  timeAttoprop,
} from '../timing.js';

/** The measured power may pass the expected one by this: a factor of 1.4 at ten times the size. */
const LEEWAY = 0.15;
/** Of memory that should not grow. */
const MOST_GROWTH = 1.25;

interface Growth {
  /** The program at the usual size, or at ten times that. */
  at(isLarge: boolean): () => Run;
  size(run: Run, isLarge: boolean): number;
  /** The seconds of the work that grows. Default: those of the time loop. */
  seconds?(run: Run): number;
  /** The powers of the size that the work and the arrays should follow at most. */
  readonly powers: readonly [time: number, memory: number];
}

const total = ({ summary }: Run): number => summary.timing.total;
const reached =
  (name: string) =>
  ({ summary }: Run): number =>
    summary.reached[name];

/** For a size that the run file gives. */
function given(
  sizes: readonly [number, number],
  inputOf: (size: number) => object,
  manner?: Manner,
): Pick<Growth, 'at' | 'size'> {
  return {
    at: (isLarge) => runner({ input: inputOf(sizes[Number(isLarge)]) }, manner),
    size: (_, isLarge) => sizes[Number(isLarge)],
  };
}

/** A Rydberg state reaches the wall from the start, so that the wave fills the whole basis. */
function filledBasis(box: number, lMax: number): object {
  return {
    method: 'sae',
    target: { atom: 'H', state: `${Math.floor(Math.sqrt(box / 2) - 4)}s` },
    pulses: [{ photonEnergy: 0.057, amplitude: 10 / box, duration: 200 }],
    numerics: {
      ...{ lMax, step: 0.1, absorber: { width: 10, strength: 1 } },
      grid: { box, innerStep: 0.07, outerStep: 0.5, transition: 20 },
    },
    time: { sample: 50 },
    observe: [],
  };
}

const HARMONICS = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ wavelength: '800 nm', intensity: '1e14 W/cm2', cycles: 6 }],
};

function neon(box: number, lMax: number): object {
  return {
    method: 'tdcis',
    target: { atom: 'Ne', active: ['2p'] },
    pulses: [{ photonEnergy: 1, amplitude: 0.1, cycles: 6 }],
    numerics: { grid: { box }, lMax, grow: false },
    observe: [],
  };
}

/** Water, with 5 occupied orbitals. */
function water(method: string, basis: unknown, keys: object): object {
  return { method, target: { ...MOLECULES.H2O.target, unit: 'bohr', basis }, ...keys };
}

const orbitalsOf = ({ summary }: Run): number =>
  Object.keys(summary.results.orbitalEnergies).length;

/** The report of a run that has about so many rows. */
function reportOf(rows: number): () => Run {
  const pulses = [{ ...HARMONICS.pulses[0], intensity: '1e12 W/cm2' }];
  const input = { ...HARMONICS, pulses, accuracy: 'draft', time: { sample: 661 / rows } };
  const run = runner({ input })();
  return () => ({ ...run, ...timeAttoprop(['report', run.folder]) });
}

/** `compare` with a measured spectrum of so many rows. */
function comparisonOf(rows: number): () => Run {
  const run = runner({ input: HARMONICS })();
  const lines = Array.from(
    { length: rows },
    (_, i) => `${10 + (20 * i) / rows},${2 + Math.sin(i)}`,
  );
  const folder = scratch({ 'measured.csv': ['energy (eV),signal', ...lines].join('\n') });
  const args = ['compare', run.folder, join(folder, 'measured.csv'), '--no-report'];
  return () => ({ ...run, ...timeAttoprop(args) });
}

const GROWTHS: Record<string, Growth> = {
  'sae: radial points': {
    ...given([200, 2200], (box) => filledBasis(box, 63)),
    size: reached('radialPoints'),
    powers: [1, 1],
  },
  'sae: partial waves': {
    ...given([64, 640], (count) => filledBasis(200, count - 1)),
    powers: [1, 1],
  },
  // The pulse stays as it is, since a longer one would need a larger box. It lasts 16 fs.
  'sae: duration, fs': {
    ...given([20, 200], (fs) => ({
      ...HARMONICS,
      time: { start: '-8.1 fs', end: `${fs - 8.1} fs` },
    })),
    seconds: total,
    powers: [1, 0],
  },
  'tdcis: radial points': {
    ...given([120, 1400], (box) => neon(box, 15)),
    size: reached('radialPoints'),
    powers: [1, 1],
  },
  'tdcis: partial waves': { ...given([16, 160], (count) => neon(120, count - 1)), powers: [1, 1] },
  'floquet: photon blocks': {
    ...given([22, 220], (blocks) => ({
      ...CASES.floquet.input,
      numerics: {
        emitted: blocks / 2 - 2,
        absorbed: blocks / 2 + 1,
        lMax: 9,
        order: 12,
        grow: false,
      },
    })),
    seconds: total,
    powers: [1, 1],
  },
  'Hartree-Fock: basis functions': {
    at: (isLarge) => {
      const basis = isLarge ? { O: 'aug-cc-pVQZ', H: 'aug-cc-pVTZ' } : '6-31G';
      const states: Calculation = {
        command: 'states',
        input: water('response', basis, { export: [] }),
      };
      return runner(states);
    },
    size: orbitalsOf,
    seconds: total,
    powers: [4, 3],
  },
  'rtcc: amplitudes': {
    at: (isLarge) =>
      runner({
        input: water('rtcc', isLarge ? { O: 'aug-cc-pVTZ', H: 'aug-cc-pVDZ' } : 'cc-pVDZ', {
          pulses: [{ envelope: 'kick', amplitude: 0.001 }],
          time: { end: 0.5, sample: 0.1 },
          numerics: { integrator: 'rk4', step: 0.01 },
          observe: [],
        }),
      }),
    size: (run) => {
      const singles = 5 * (orbitalsOf(run) - 5);
      return (singles * (singles + 3)) / 2;
    },
    powers: [2, 2],
  },
  'rtcc: duration': { ...given([10, 100], (end) => kicked('LiH', end)), powers: [1, 0] },
  'tdeomcc: states': {
    ...given([5, 59], (valence) => ({
      ...kicked('LiH', 100),
      method: 'tdeomcc',
      target: { ...MOLECULES.LiH.target, unit: 'bohr', basis: 'cc-pVDZ' },
      states: { valence },
      numerics: { symmetry: false },
    })),
    size: reached('states'),
    seconds: total,
    powers: [2, 1],
  },
  'response, atom: photon energies': {
    ...given([1000, 10_000], (points) => ({
      ...example('beryllium-photoionization'),
      dispersion: { to: '150 eV', points },
    })),
    seconds: total,
    powers: [1, 1],
  },
  'response, molecule: photon energies': {
    ...given([240, 2400], (points) => ({
      ...example('water-response'),
      dispersion: { to: '12 eV', points },
    })),
    seconds: total,
    powers: [1, 1],
  },
  'scan on two threads: points': {
    ...given(
      [16, 160],
      (points) => ({
        ...{ ...HARMONICS, accuracy: 'draft' },
        scan: { 'pulses.0.cep': { from: 0, to: '1 pi', points } },
      }),
      { threads: 2 },
    ),
    seconds: (run) => run.seconds,
    powers: [1, 0],
  },
  'compare: measured rows': {
    at: (isLarge) => comparisonOf(isLarge ? 3e5 : 3e4),
    size: (_, isLarge) => (isLarge ? 3e5 : 3e4),
    seconds: (run) => run.seconds,
    powers: [1, 1],
  },
  'report: rows': {
    at: (isLarge) => reportOf(isLarge ? 1e6 : 1e5),
    size: (_, isLarge) => (isLarge ? 1e6 : 1e5),
    seconds: (run) => run.seconds,
    powers: [1, 0],
  },
};

function measure(growth: Growth, { repeats }: Options): Row[] {
  const { at, size, seconds = ({ summary }) => summary.timing.propagation, powers } = growth;
  const runs = race([at(false), at(true)], repeats, 1);
  const sizes = runs.map(([run], i) => size(run, i === 1));
  const times = runs.map((each) => median(each, seconds));
  const peaks = runs.map((each) => megabytes(costOf(each).bytes));
  const [factor, slower, larger] = [sizes, times, peaks].map(([usual, large]) => large / usual);
  const mostMemory = powers[1] === 0 ? MOST_GROWTH : factor ** powers[1];
  return [
    {
      size: sizes.join(' → '),
      seconds: times.map((time) => rounded(time, 2)).join(' → '),
      'time ×': rounded(slower, 2),
      MB: peaks.join(' → '),
      'memory ×': rounded(larger),
      'expected powers': powers.join(', '),
      aim: verdict([
        'within them',
        slower <= factor ** (powers[0] + LEEWAY) && larger <= mostMemory,
      ]),
    },
  ];
}

export const growth: Table = (options) =>
  eachCase(GROWTHS, options, (each) => measure(each, options));
