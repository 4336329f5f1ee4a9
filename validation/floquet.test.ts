import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { outgoingWaves } from '../src/electronic/radial/coulomb-waves.js';
import { packagePath } from '../src/core/package.js';
import { run } from '../src/index.js';
import { complex } from '../src/core/complex.js';
import { attoprop, nearRelative, readJson, scratch, simulate } from '../test/helpers.js';
import {
  floquet,
  hminus,
  rabiFrequency,
  REFERENCE,
  STARK_SHIFT,
  stobbe,
} from '../test/reference/floquet.js';
import { integrate } from '../test/reference/hydrogen.js';
import { compare } from './ledger.js';

const TIGHT = { accuracy: 'tight' };
const NUMPY = "this project's NumPy program";
const PAPER = 'Telnov and Chu 1999';

async function resultsOf(rows, runOf) {
  const all = [];
  for (const row of rows) all.push((await runOf(row)).results);
  return all;
}

/** Rows end in Re ε and −Im ε. */
function compareQuasienergies(t, what, rows, all) {
  const ours = all.map(({ quasienergy: { re, im } }, i) =>
    Math.hypot(re - rows[i][2], im + rows[i][3]),
  );
  const theirs = ours.map(() => 0);
  compare(t, {
    what: `${what}: distance of ε from theirs`,
    ours,
    theirs,
    within: 1e-8,
    source: NUMPY,
  });
}

test.serial("hydrogen's quasienergies and Stark resonances", async (t) => {
  const inLight = await resultsOf(REFERENCE.light, ([photonEnergy, amplitude]) =>
    floquet({ photonEnergy, amplitude }, TIGHT),
  );
  compareQuasienergies(t, 'H in light', REFERENCE.light, inLight);
  const inField = await resultsOf(REFERENCE.static, ([decay, amplitude]) => {
    const target = decay ? { potential: { model: 'yukawa', strength: 1, decay } } : { atom: 'H' };
    return floquet({ envelope: 'static', amplitude }, { target, ...TIGHT });
  });
  compareQuasienergies(t, "H and Yukawa's potential in a static field", REFERENCE.static, inField);
});

test.serial("hydrogen's two-photon cross-sections", async (t) => {
  const all = await resultsOf(REFERENCE.twoPhoton, ([wavelength]) =>
    floquet({ wavelength: `${wavelength} nm`, amplitude: 0.003 }, TIGHT),
  );
  compare(t, {
    what: 'H: two-photon cross-section, cm⁴ s',
    ours: all.map(
      ({ crossSection, partialRates, rate }) => (crossSection.cgs * rate) / partialRates[2],
    ),
    theirs: REFERENCE.twoPhoton.map(([, crossSection]) => crossSection),
    within: 1e-5,
    by: 'relative',
    source: NUMPY,
  });
});

test.serial('weak fields give the closed forms', async (t) => {
  const ion = await floquet({ photonEnergy: 3, amplitude: 1e-3 }, { target: { atom: 'He+' } });
  compare(t, {
    what: 'He⁺, ω = 3: cross-section, cm²',
    ours: ion.results.crossSection.cgs,
    theirs: stobbe(3, 2),
    within: 1e-5,
    by: 'relative',
    source: "Stobbe's formula",
  });
  const ground = await floquet({ envelope: 'static', amplitude: 1e-3 });
  compare(t, {
    what: 'H 1s, F = 0.001: Stark shift',
    ours: ground.results.energyShift,
    theirs: STARK_SHIFT.ground(1e-3),
    within: 1e-6,
    by: 'relative',
    source: 'perturbation theory, fourth order',
  });
  const signs = [-1, 1];
  const excited = await resultsOf(signs, (sign) =>
    floquet(
      { envelope: 'static', amplitude: 1e-4 },
      { target: { atom: 'H', state: '2s' }, follow: { near: -0.125 + sign * 1e-3 } },
    ),
  );
  compare(t, {
    what: 'H, n = 2, F = 0.0001: Stark shifts',
    ours: excited.map(({ energyShift }) => energyShift),
    theirs: signs.map((sign) => STARK_SHIFT.excited(1e-4, sign)),
    within: 2e-9,
    source: 'perturbation theory, second order',
  });
  const [kept, followed] = await resultsOf(['overlap', { from: '125 nm' }], (follow) =>
    floquet({ wavelength: '118 nm', intensity: '1e12 W/cm2' }, { observe: [], follow }),
  );
  compare(t, {
    what: 'H, 118 nm: splitting of the dressed 1s and 2p',
    ours: kept.quasienergy.re - followed.quasienergy.re,
    theirs: rabiFrequency(118, 1e12),
    within: 0.01,
    by: 'relative',
    source: "Rabi's two levels",
  });
});

test.serial('the length gauge and uniform scaling give the same rate', async (t) => {
  const [photonEnergy, amplitude, , halfWidth] = REFERENCE.light.find(([omega]) => omega === 0.184);
  const all = await resultsOf([{ gauge: 'length' }, { scaling: 'uniform' }], (numerics) =>
    floquet({ photonEnergy, amplitude }, { numerics, observe: [] }),
  );
  compare(t, {
    what: 'H, ω = 0.184: rate in the length gauge, and with uniform scaling',
    ours: all.map(({ rate }) => rate),
    theirs: all.map(() => 2 * halfWidth),
    within: 1e-5,
    by: 'relative',
    source: NUMPY,
  });
});

test.serial('outgoing Coulomb waves of complex momentum', (t) => {
  const ours = REFERENCE.coulombWaves.map(([re, im, radius, l, ...wave]) => {
    const own = outgoingWaves(1, complex(re, im), [0.95 * radius, radius], l)[1][l];
    return Math.hypot(own.re - wave[0], own.im - wave[1]) / Math.hypot(...wave);
  });
  compare(t, {
    what: 'Coulomb waves of complex k: relative distance from theirs',
    ours,
    theirs: ours.map(() => 0),
    within: 1e-6,
    source: 'mpmath',
  });
});

test.serial("all 14 cases of H-, and Telnov and Chu's tables up to 4e11 W/cm2", async (t) => {
  const cases = [];
  for (const row of REFERENCE.hminus) {
    const { results, warnings } = await hminus(row, TIGHT);
    t.deepEqual(warnings, []);
    cases.push({ ...row, results });
  }
  /** `pairsOf` gives [ours, theirs] for each value of one case. */
  const compareAll = (chosen, pairsOf, comparison) => {
    const pairs = chosen.flatMap(pairsOf);
    compare(t, {
      ours: pairs.map(([ours]) => ours),
      theirs: pairs.map(([, theirs]) => theirs),
      ...comparison,
    });
  };
  compareAll(cases, ({ results, computed }) => [[results.rate, computed.rate]], {
    what: 'H⁻: total rate',
    within: 2e-5,
    by: 'relative',
    source: NUMPY,
  });
  compareAll(
    cases,
    ({ results, computed }) =>
      Object.entries(computed.partial).map(([n, rate]) => [results.partialRates[n], rate]),
    { what: 'H⁻: partial rates to 5 photons', within: 1e-4, by: 'relative', source: NUMPY },
  );

  const weak = cases.filter(({ intensity }) => intensity <= 4e11);
  for (const [nm, table] of [
    [1640, 'I'],
    [1908, 'II'],
  ]) {
    compareAll(
      weak.filter(({ wavelength }) => wavelength === nm),
      ({ results, paper }) => [[results.rate, paper.total]],
      {
        what: `H⁻, ${nm} nm, to 4e11 W/cm²: total rate`,
        within: 0.01,
        by: 'relative',
        source: `${PAPER}, Table ${table}`,
      },
    );
  }
  const source = `${PAPER}, Table III`;
  [0.015, 0.05].forEach((within, i) => {
    const betas = ({ results, paper }) => {
      const { beta } = results.channels.find(({ photons }) => photons === 2 + i);
      return paper.beta[i].map((value, j) => [beta[j], value]);
    };
    compareAll(weak, betas, { what: `H⁻, to 4e11 W/cm²: β of ${2 + i} photons`, within, source });
  });
  ['modulus', 'phase'].forEach((part, i) =>
    compareAll(weak, ({ results, paper }) => [[results.mixing[part], paper.mixing[i]]], {
      what: `H⁻, to 4e11 W/cm²: ${part} of δ`,
      within: [0.01, 0.03][i],
      source,
    }),
  );
});

test.serial(
  'under a flat top, sae decays at the Floquet rate and leaves the Floquet yield',
  async (t) => {
    const [light, period] = [{ photonEnergy: 0.3, amplitude: 0.03 }, (2 * Math.PI) / 0.3];
    const pulse = { ...light, envelope: 'flattop', rise: '22 cycles', cycles: 96 };
    const [steady, propagated] = [
      await floquet(pulse),
      await simulate({ pulses: [pulse], observe: [], time: { sample: period } }),
    ];
    const { ground } = propagated.csv('populations');
    const against = { within: 0.01, by: 'relative', source: 'sae' } as const;
    compare(t, {
      what: 'H, ω = 0.3, flat top: rate',
      ours: steady.results.rate,
      theirs: Math.log(ground[25] / ground[70]) / (45 * period),
      ...against,
    });
    compare(t, {
      what: 'H, ω = 0.3, flat top: yield',
      ours: steady.results.ionization,
      theirs: propagated.results.ionization,
      ...against,
    });
    t.deepEqual([steady.results.yieldMethod, steady.warnings], ['adiabatic', []]);
  },
);

test.serial(
  'the peaks of sae have the shares and anisotropies of the Coulomb channels',
  async (t) => {
    for (const [target, photonEnergy] of [
      [{ atom: 'H' }, 0.3],
      [{ atom: 'Ar', m: 1 }, 0.35],
    ]) {
      const light = { photonEnergy, amplitude: 0.02 };
      const { channels } = (await floquet(light, { target })).results;
      const pulses = [{ ...light, envelope: 'flattop', rise: '8 cycles', cycles: 90 }];
      const spectrum = (await simulate({ target, pulses, observe: ['photoelectrons'] })).csv(
        'photoelectrons',
      );
      const peakOf = ({ energy }, weights) =>
        integrate(
          spectrum.energy,
          spectrum.density.map((value, i) =>
            Math.abs(spectrum.energy[i] - energy) < 0.05 ? value * (weights?.[i] ?? 1) : 0,
          ),
        );
      // The ramps favour the lower channel a little.
      compare(t, {
        what: `${target.atom}, ω = ${photonEnergy}: second peak over the first`,
        ours: channels[1].rate / channels[0].rate,
        theirs: peakOf(channels[1]) / peakOf(channels[0]),
        within: 0.03,
        by: 'relative',
        source: 'sae',
      });
      const lowest = channels.slice(0, 2);
      compare(t, {
        what: `${target.atom}, ω = ${photonEnergy}: β2 and β4 of two peaks`,
        ours: lowest.flatMap(({ beta }) => beta.slice(0, 2)),
        theirs: lowest.flatMap((channel) =>
          [spectrum.beta_2, spectrum.beta_4].map((beta) => peakOf(channel, beta) / peakOf(channel)),
        ),
        within: 0.01,
        source: 'sae',
      });
    }
  },
);

test.serial('continuation carries the state across a channel that closes', async (t) => {
  const cases = [
    [{ wavelength: '1908 nm', intensity: '2e12 W/cm2' }, { atom: 'H-' }, 'continuation'],
    [{ photonEnergy: 0.2478, amplitude: 0.01 }, { atom: 'H' }, { from: 0.26 }],
  ];
  for (const [pulse, target, follow] of cases) {
    const { results } = await floquet(pulse, { target, follow, observe: [] });
    t.is(results.leastPhotons, 3);
    nearRelative(
      t,
      results.rate,
      (await floquet(pulse, { target, observe: [] })).results.rate,
      1e-3,
    );
  }
});

test.serial('a broad state keeps its rate as a Coulomb channel closes', async (t) => {
  const runs = [];
  for (const intensity of [1.85e14, 1.95e14, 2.05e14])
    runs.push(
      (await floquet({ wavelength: '248 nm', intensity: `${intensity} W/cm2` }, { observe: [] }))
        .results,
    );
  t.deepEqual(
    runs.map(({ leastPhotons }) => leastPhotons),
    [3, 3, 4],
  );
  nearRelative(t, runs[2].rate, 2 * runs[1].rate - runs[0].rate, 0.005);
});

test.serial('among the Rydberg states a faint rate keeps the square law', async (t) => {
  const [faint, fainter] = await resultsOf([1e-4, 1e-6], (amplitude) =>
    floquet({ photonEnergy: 0.498, amplitude }),
  );
  nearRelative(t, faint.rate / fainter.rate, 1e8, 2e-3);
});

/** The yields of `floquet` and of `sae`, for each of [target, pulse]. */
async function bothYields(t, cases, yieldMethod) {
  const [ours, theirs] = [[], []];
  for (const [target, pulse] of cases) {
    const { results } = await floquet(pulse, { target, observe: [] });
    t.is(results.yieldMethod, yieldMethod, JSON.stringify(pulse));
    ours.push(results.ionization);
    theirs.push((await simulate({ target, pulses: [pulse], observe: [] })).results.ionization);
  }
  return { ours, theirs, by: 'relative', source: 'sae' } as const;
}

test.serial('where the adiabatic yield is given, it is that of sae', async (t) => {
  const cases = [
    [{ atom: 'H' }, { photonEnergy: 0.3148, amplitude: 0.0048, cycles: 47 }],
    [{ atom: 'H' }, { photonEnergy: 0.6666, amplitude: 0.03, cycles: 50 }],
    [{ atom: 'He' }, { photonEnergy: 0.5328, amplitude: 0.0096, cycles: 66 }],
    [
      { atom: 'H', state: '2p' },
      { photonEnergy: 0.1678, amplitude: 1e-4, cycles: 41 },
    ],
  ];
  const yields = await bothYields(t, cases, 'adiabatic');
  compare(t, { what: 'H, He, H 2p: adiabatic yield', ...yields, within: 0.01 });
});

test.serial('at a resonance, a threshold or a sharp edge, the yield is propagated', async (t) => {
  const cases = [
    [{ atom: 'H' }, { photonEnergy: 0.245, amplitude: 0.003, cycles: 40 }],
    [{ atom: 'H' }, { photonEnergy: 0.375, amplitude: 0.01, cycles: 60 }],
    [
      { atom: 'H', state: '2p' },
      { photonEnergy: 0.36, amplitude: 0.003, cycles: 40 },
    ],
    [
      { atom: 'H' },
      { photonEnergy: 0.3, amplitude: 0.003, envelope: 'flattop', rise: '1 cycles', cycles: 30 },
    ],
  ];
  const yields = await bothYields(t, cases, 'propagated');
  compare(t, { what: 'H: yield where no one state is followed', ...yields, within: 0.01 });
});

test.serial("argon's rate runs on through the closing of the 12-photon channel", async (t) => {
  const [open, closed, dense] = await resultsOf([4.6e13, 4.65e13, 4.7e13], (intensity) =>
    floquet(
      { wavelength: '800 nm', intensity: `${intensity} W/cm2` },
      { target: { atom: 'Ar' }, observe: [] },
    ),
  );
  t.deepEqual([open.leastPhotons, closed.leastPhotons], [12, 13]);
  nearRelative(t, dense.rate, 2 * closed.rate - open.rate, 0.005);
});

test.serial('a pulse that passes channel closings in argon has its yield', async (t) => {
  const pulse = { wavelength: '800 nm', intensity: '5e13 W/cm2', intensityFwhm: '15 fs' };
  const yields = await bothYields(
    t,
    [[{ atom: 'Ar', potential: 'tong-lin' }, pulse]],
    'propagated',
  );
  compare(t, { what: 'Ar, 800 nm, 5e13 W/cm², 15 fs: yield', ...yields, within: 0.01 });
});

test.serial('a table gives what its formula gives', async (t) => {
  const radii = Array.from({ length: 900 }, (_, i) => 1e-3 * 1.012 ** i);
  const rows = radii.map((r) => `${r} ${-(1 + 2 * Math.exp(-1.5 * r)) / r}`);
  const file = join(scratch({ 'v.dat': rows.join('\n') }), 'v.dat');
  const model = { model: 'tong-lin', charge: 1, a1: 2, a2: 1.5, a3: 0, a4: 1, a5: 0, a6: 1 };
  const pulse = { photonEnergy: 1.2, amplitude: 0.1 };
  const [table, formula] = [
    await floquet(pulse, { target: { potential: file } }),
    await floquet(pulse, { target: { potential: model } }),
  ];
  nearRelative(t, table.results.rate, formula.results.rate, 1e-5);
});

test.serial(
  'a continued scan is the same on any number of workers, and point by point',
  async (t) => {
    const outs = [scratch(), scratch()];
    for (const [i, out] of outs.entries()) {
      const flags = ['--out', out, '--threads', `${i + 1}`, '--no-report'];
      t.is(
        (await attoprop(['run', packagePath('inputs', 'hydrogen-resonance.yaml'), ...flags])).code,
        0,
      );
    }
    t.is(...outs.map((out) => readFileSync(join(out, 'scan.csv'), 'utf8')));
    const last = join(outs[0], 'points', '0032');
    const { results } = await run(join(last, 'run.yaml'), { out: scratch(), report: false });
    t.deepEqual(results, readJson(last, 'summary.json').results);
    t.is(results.character, '2p - 1 photon');
  },
);
