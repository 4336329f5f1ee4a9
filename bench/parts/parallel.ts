/** Runs and scans on several threads against one, as whole processes. */
import { isDeepStrictEqual } from 'node:util';
import { rounded } from '../../src/core/numbers.js';
import { threadBudget } from '../../src/core/threads.js';
import { CASES, kicked } from '../cases.js';
import { eachCase, type Table, verdict } from '../part.js';
import { costOf, median, race, type Run, runner } from '../timing.js';

/** That of a small run allows for the scatter of short times. */
const LEAST_GAIN = { large: 1.6, small: 0.95, scan: 1.8 };
type Size = keyof typeof LEAST_GAIN;

const HYDROGEN = { method: 'sae', target: { atom: 'H' } };
const light = (wavelength: string, cycles: number): object => ({
  pulses: [{ wavelength, intensity: '1e14 W/cm2', cycles }],
});

/** The shorter a run, the more its time scatters, and the more often it is repeated. */
const RUNS: Record<string, [Size, repeats: number, input: object]> = {
  'H, 2 µm': ['large', 5, { ...HYDROGEN, ...light('2000 nm', 4) }],
  'Ar, TDCIS': ['large', 21, CASES.tdcis.input],
  'LiF, TDCCSD': ['large', 5, kicked('LiF', 20)],
  'H, 400 nm': ['small', 61, { ...HYDROGEN, ...light('400 nm', 4) }],
  'He, TDCIS': ['small', 61, { method: 'tdcis', target: { atom: 'He' }, ...light('50 nm', 4) }],
  'LiH, TDCCSD': ['small', 61, kicked('LiH', 5)],
};

const SCANS = {
  'phase: equal points, which fit the cache': {
    ...{ ...HYDROGEN, ...light('400 nm', 3) },
    numerics: { gauge: 'velocity', step: 0.002 },
    scan: { 'pulses.0.cep': { from: 0, to: '1 pi', points: 16 } },
  },
  'intensity: unequal points, of several MB': {
    ...HYDROGEN,
    pulses: [{ wavelength: '800 nm', cycles: 10 }],
    scan: { 'pulses.0.intensity': { from: '1e14 W/cm2', to: '2e14 W/cm2', points: 16 } },
  },
};

function compare(size: Size, input: object, threads: number, repeats: number) {
  if (threadBudget() < threads) throw new Error(`this process may not use ${threads} threads`);
  const programs = [1, threads].map((count) =>
    runner({ input }, { threads: count, isPinned: false }),
  );
  const runs = race(programs, repeats);
  const [one, several] = runs.map((each) => costOf(each).seconds);
  return {
    runs,
    aim: [`at least ${LEAST_GAIN[size]}`, one / several >= LEAST_GAIN[size]] as const,
    cells: {
      '1 thread, s': rounded(one),
      [`${threads} threads, s`]: rounded(several),
      gain: rounded(one / several),
    },
  };
}

export const threads: Table = (options) =>
  eachCase(RUNS, options, ([size, repeats, input]) => {
    const { runs, aim, cells } = compare(size, input, options.threads, options.repeats ?? repeats);
    const [one, several] = runs.map((each) =>
      median(each, ({ summary }) => summary.timing.propagation),
    );
    const isAsFirst = ({ summary }: Run): boolean =>
      isDeepStrictEqual(summary.results, runs[0][0].summary.results);
    const aims = verdict(aim, ['same digits', runs.flat().every(isAsFirst)]);
    return [{ ...cells, 'in the propagation': rounded(one / several), aim: aims }];
  });

export const scan: Table = (options) =>
  eachCase(SCANS, options, (input) => {
    const { aim, cells } = compare('scan', input, options.threads, options.repeats ?? 1);
    return [{ ...cells, aim: verdict(aim) }];
  });
