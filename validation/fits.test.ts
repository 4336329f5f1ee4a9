/** How often twice the uncertainty of `compare` covers the true intensity, over seeded synthetic fits. */
import test from 'ava';
import { range } from '../src/core/arrays.js';
import { HARTREE_IN_EV } from '../src/core/constants.js';
import { scan } from '../src/index.js';
import { openCases } from '../src/analysis/cases.js';
import { throughInstrument } from '../src/analysis/compare/instrument.js';
import { scratch } from '../test/helpers.js';
import { coverageOf, medianOf, NOISES, pullsOf } from '../test/run/synthetic-fits.js';
import { compare } from './ledger.js';

const ROWS = 80;
const FITS = 10;
/** Scans in steps of about 5, 10 and 15% of the intensity. */
const STRIDES = [3, 5, 8];

const CASES = {
  'H, 700 nm': {
    keys: {
      target: { atom: 'H' },
      pulses: [{ wavelength: '700 nm', cycles: 6 }],
      observe: ['hhg'],
    },
    intensities: [9e13, 1.9e14],
    bands: {
      'harmonics with the cutoff': ['hhg', 15, 46],
      'harmonics without it': ['hhg', 15, 25],
    },
  },
  'He, 400 nm': {
    keys: {
      target: { atom: 'He' },
      pulses: [{ wavelength: '400 nm', cycles: 5 }],
      observe: ['hhg', 'photoelectrons'],
    },
    intensities: [3e14, 6.5e14],
    bands: {
      'harmonics with the cutoff': ['hhg', 26, 65],
      'harmonics without it': ['hhg', 18, 36],
      photoelectrons: ['photoelectrons', 1, 30],
    },
  },
} as const;

test.serial(
  'twice the uncertainty of a fitted intensity covers the truth in about 95% of fits',
  async (t) => {
    const all: number[] = [];
    let seed = 1000;
    const judge = (what: string, pulls: readonly number[], within: number): void => {
      const title = `${what}: share of ${pulls.length} fits within 2σ; median error ${medianOf(pulls).toFixed(2)}σ`;
      compare(t, {
        what: title,
        ours: coverageOf(pulls),
        theirs: 0.954,
        within,
        source: 'a Gaussian error, whose median is 0.67σ',
      });
      t.true(medianOf(pulls) > 0.2, title);
    };
    for (const [name, { keys, intensities, bands }] of Object.entries(CASES)) {
      const out = scratch();
      const [from, to] = intensities.map((intensity) => `${intensity} W/cm2`);
      const points = { 'pulses.0.intensity': { from, to, points: 41 } };
      await scan({ method: 'sae', ...keys, scan: points } as never, {
        out,
        report: false,
        threads: 1,
      });
      const stored = openCases(out);
      for (const [band, [table, low, high]] of Object.entries(bands)) {
        const energies = range(0, ROWS).map(
          (i) => (low + ((high - low) * i) / (ROWS - 1)) / HARTREE_IN_EV,
        );
        const resolution = { kind: 'energy', width: 0.5 / HARTREE_IN_EV } as const;
        const dense = {
          positions: stored.cases.map(({ values }) => Number(values[0])),
          models: stored
            .tables(table)
            .map(({ omega, energy, intensity, density } = {}) =>
              throughInstrument(
                omega ?? energy,
                intensity ?? density,
                energies,
                () => 1,
                resolution,
              ),
            ),
        };
        const pulls = STRIDES.flatMap((stride) =>
          Object.values(NOISES).flatMap((noise) => pullsOf(dense, stride, noise, FITS, seed++)),
        );
        // Three standard deviations of the share among 150 fits.
        judge(`${name}, ${band}`, pulls, 0.051);
        all.push(...pulls);
      }
    }
    judge('all of these', all, 0.03);
  },
);
