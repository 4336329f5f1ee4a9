import test from 'ava';
import { HARTREE_IN_EV, SPEED_OF_LIGHT } from '../src/core/constants.js';
import { packagePath } from '../src/core/package.js';
import { run } from '../src/index.js';
import { INTEGRATORS } from '../src/propagation/integrators.js';
import { near, readCsv, scratch } from '../test/helpers.js';
import { respond } from '../test/methods/response/runs.js';
import { rtcc, traceOf, TRACES, twoElectronRun } from '../test/methods/rtcc/cases.js';
import { compare } from './ledger.js';

const WATER = {
  atoms: [
    ['O', 0, 0, 0],
    ['H', 0, 1.43, 1.108],
    ['H', 0, -1.43, 1.108],
  ],
  basis: 'cc-pVDZ',
};
/** Its two lowest lines along z, as energy and oscillator strength: Psi4 1.3.2's CIS and EOM-CCSD. */
const WATER_LINES = {
  ccs: [[0.43503637], [0.67522297]],
  ccsd: [
    [0.39793458, 0.09610223],
    [0.65973633, 0.12344999],
  ],
};

/** The top of the parabola through the highest point within `reach` of `guess`, and the area there. */
function lineNear({ omega, response, cross_section: sigma }, guess, reach) {
  const rows = [...omega.keys()].filter((k) => Math.abs(omega[k] - guess) < reach);
  const top = rows.reduce((best, k) => (response[k] > response[best] ? k : best));
  const [before, at, after] = response.slice(top - 1, top + 2);
  const area = omega[1] * rows.reduce((sum, k) => sum + sigma[k], 0);
  return {
    energy: omega[top] + (omega[1] * (before - after)) / (2 * (before - 2 * at + after)),
    strength: (area * SPEED_OF_LIGHT) / (6 * Math.PI ** 2),
  };
}

const extremesOf = (values) => ({ ours: Math.max(...values), theirs: Math.min(...values) });

for (const [name, label] of Object.entries({ helium: 'He/cc-pVDZ', lithiumHydride: 'LiH/6-31G' })) {
  const compareTraces = async (t, how, runs, within) => {
    const traces = [];
    for (const keys of runs) traces.push(await traceOf(name, keys));
    compare(t, {
      what: `${label} in a pulse, ${how}: dipole and energy`,
      ours: traces.flatMap(({ ours }) => ours),
      theirs: traces.flatMap(({ theirs }) => theirs),
      within,
      source: 'HyQD coupled-cluster 8e658ed',
    });
  };

  test.serial(`${name}: every accuracy, with symmetry and without`, async (t) => {
    await compareTraces(t, 'draft', [{ accuracy: 'draft' }], 3e-4);
    await compareTraces(t, 'normal', [{ accuracy: 'normal' }], 1e-5);
    const tight = [true, false].map((symmetry) => ({ accuracy: 'tight', numerics: { symmetry } }));
    await compareTraces(t, 'tight, with symmetry and without', tight, 1e-7);
  });

  test.serial(`${name}: every integrator`, async (t) => {
    const coarse = 'gauss-legendre-2';
    const others = INTEGRATORS.slice(1)
      .filter((integrator) => integrator !== coarse)
      .map((integrator) => ({ accuracy: 'tight', numerics: { integrator } }));
    await compareTraces(t, 'tight, other integrators of order 4 and up', others, 1e-6);
    await compareTraces(t, `normal, ${coarse}`, [{ numerics: { integrator: coarse } }], 3e-3);
  });
}

test.serial('two electrons move as they exactly do', async (t) => {
  const { ours, theirs } = await twoElectronRun();
  const what = 'HeH⁺ in oblique light and a kick: dipole, energy and populations';
  compare(t, { what, ours, theirs, within: 1e-7, source: 'the exact two-electron state' });
});

test.serial(
  'every level conserves the energy after the pulse, with a frozen core too',
  async (t) => {
    const pulses = [{ photonEnergy: 0.4, amplitude: 0.05, duration: 20, center: 10 }];
    for (const [level, frozenCore] of [
      ['ccs', 0],
      ['cc2', 0],
      ['ccsd', 0],
      ['ccsd', 1],
    ]) {
      const keys = {
        pulses,
        time: { end: 60, sample: 0.5 },
        accuracy: 'tight',
        numerics: { level },
      };
      const { csv, results } = await rtcc({ ...WATER, frozenCore }, keys);
      t.true(results.absorbedEnergy > 0.005);
      compare(t, {
        what: `H₂O, ${level.toUpperCase()}${frozenCore ? ', frozen core' : ''}: highest energy after a pulse`,
        ...extremesOf(csv('dipole').energy.slice(40)),
        within: 1e-8,
        source: 'its lowest: energy is conserved',
      });
    }
  },
);

test.serial('two distant helium atoms give twice one', async (t) => {
  const [helium, pulse] = TRACES.helium;
  const keys = {
    pulses: [pulse],
    time: { start: 0, end: 20, sample: 1 },
    accuracy: 'tight',
  };
  const pair = { ...helium, atoms: [...helium.atoms, ['He', 1000, 0, 0]] };
  const [one, two] = [await rtcc(helium, keys), await rtcc(pair, keys)].map(({ csv }) =>
    csv('dipole'),
  );
  compare(t, {
    what: 'two He 1000 bohr apart, in a pulse: dipole and energy',
    ours: [...two.dipole_z, ...two.energy],
    theirs: [...one.dipole_z, ...one.energy].map((value) => 2 * value),
    within: 1e-7,
    source: 'twice one atom',
  });
});

test.serial(
  'a weak, slow pulse gives the α of response theory, among charges and in a field too',
  async (t) => {
    const surroundings = {
      pointCharges: [
        [0.8, 0, 0, -4.5],
        [-0.5, 0, 0, 5, 1],
      ],
      electricField: [0, 0, 0.02],
    };
    const pulse = { photonEnergy: 0.06, amplitude: 1e-4, cycles: 2 };
    const found = [];
    for (const [level, keys, how] of [
      ['ccsd', {}, ''],
      ['ccsd', surroundings, ' among charges'],
      ['cc2', { frozenCore: true }, ', frozen core'],
      ['ccs', surroundings, ' among charges'],
    ] as const) {
      const target = { ...WATER, basis: '6-31G', ...keys };
      const { csv, results } = await rtcc(target, { pulses: [pulse], numerics: { level } });
      const { t: times, dipole_z: dipole, field_z: field } = csv('dipole');
      // The field is even about the pulse's centre, so α(ω) is the ratio of two cosine transforms.
      const transform = (series: number[]) =>
        series.reduce(
          (sum, value, row) => sum + value * Math.cos(pulse.photonEnergy * times[row]),
          0,
        );
      const alpha = transform(dipole.map((value) => value - results.dipole[2])) / transform(field);
      const response = await respond(target, {
        dispersion: { to: pulse.photonEnergy, points: 2 },
        numerics: { level },
      });
      compare(t, {
        what: `H₂O, ${level.toUpperCase()}${how}: α(0.06) from a weak pulse`,
        ours: alpha,
        theirs: response.csv('polarizability').zz[1],
        within: 1e-3,
        by: 'relative',
        source: 'our method response',
      });
      near(t, results.ccEnergy, response.results.ccEnergy, 1e-6);
      found.push(alpha);
    }
    t.true(Math.abs(found[1] / found[0] - 1) > 0.01, 'the surroundings count');
  },
);

test.serial("a kick and Padé's extrapolation give water's lines", async (t) => {
  for (const [level, lines] of Object.entries(WATER_LINES)) {
    const { csv } = await rtcc(WATER, {
      ...{ pulses: [{ envelope: 'kick', amplitude: 1e-4 }], observe: ['absorption'] },
      ...{ time: { end: 150 }, numerics: { level } },
      spectrum: { pade: true, maxEnergy: 1, step: 1e-4, damping: 5e-4 },
    });
    const found = lines.map(([energy]) => lineNear(csv('absorption'), energy, 0.05));
    const source = `Psi4 1.3.2, ${level === 'ccs' ? 'CIS' : 'EOM-CCSD'}`;
    compare(t, {
      what: `H₂O, ${level.toUpperCase()}: lines after a kick`,
      ours: found.map(({ energy }) => energy),
      theirs: lines.map(([energy]) => energy),
      within: 2e-5,
      source,
    });
    if (level === 'ccs') continue;
    // The strengths of response theory and of EOM differ by about a percent.
    compare(t, {
      what: 'H₂O, CCSD: their oscillator strengths',
      ours: found.map(({ strength }) => strength),
      theirs: lines.map(([, strength]) => strength),
      within: 0.02,
      by: 'relative',
      source,
    });
  }
});

test.serial(
  'a later kick gives the same spectrum, and ∫ωS dω is the energy absorbed',
  async (t) => {
    const [target, pulse] = TRACES.lithiumHydride;
    const spectra = [];
    for (const center of [0, 77.7]) {
      const pulses = [{ envelope: 'kick', amplitude: 0.001, center }];
      const time = { start: 0, end: center + 100, sample: 0.1 };
      spectra.push(
        (await rtcc(target, { pulses, time, observe: ['absorption'] })).csv('absorption').response,
      );
    }
    const [theirs, ours] = spectra;
    const what = 'LiH: spectrum of a kick at t = 77.7';
    compare(t, { what, ours, theirs, within: 1e-5, by: 'peak', source: 'that of a kick at 0' });
    const { csv, results } = await rtcc(target, {
      pulses: [pulse],
      time: { end: 200 },
      observe: ['absorption'],
    });
    const { omega, response } = csv('absorption');
    compare(t, {
      what: 'LiH in a pulse: ∫ωS dω',
      ours: omega[1] * response.reduce((sum, value, k) => sum + omega[k] * value, 0),
      theirs: results.absorbedEnergy,
      within: 1e-4,
      by: 'relative',
      source: 'the energy absorbed',
    });
  },
);

test.serial(
  "Paper IV's two helium atoms fail near full inversion, where one goes on",
  async (t) => {
    const pulse = {
      photonEnergy: 1.00574962,
      amplitude: 0.03,
      envelope: 'flattop',
      rise: '15 cycles',
    };
    const keys = {
      pulses: [{ ...pulse, duration: 400, center: 200, defines: 'field' }],
      time: { end: 250 },
    };
    const helium = (...places) => ({
      atoms: places.map((x) => ['He', x, 0, 0]),
      basis: 'aug-cc-pVDZ',
    });
    t.true((await rtcc(helium(0), keys)).results.leastReferenceWeight < 1e-3);
    const failure = /after t = (1[5-7]\d\.\d*).*tdeomcc/;
    const { message } = await t.throwsAsync(rtcc(helium(0, 1000), keys), { message: failure });
    compare(t, {
      what: 'two He in a Rabi cycle: when the amplitudes blow up',
      ours: Number(failure.exec(message)[1]),
      theirs: 170,
      within: 20,
      source: 'Skeidsvoll 2023, Paper IV',
    });
  },
);

test.serial("Paper II's whole run of lithium hydride has its peaks", async (t) => {
  const [out, set] = [scratch(), { 'pulses.0.defines': 'field', 'pulses.1.defines': 'field' }];
  await run(packagePath('inputs', 'lih-pump-probe.yaml'), { out, set });
  const spectrum = readCsv(out, 'absorption.csv');
  const [valence, core] = [
    [3.55, 1],
    [57.65, 1],
  ].map(
    (range) =>
      lineNear(spectrum, ...range.map((value) => value / HARTREE_IN_EV)).energy * HARTREE_IN_EV,
  );
  const { t: times, energy } = readCsv(out, 'dipole.csv');
  const after = energy.filter((_, row) => times[row] > 120);
  const source = 'Skeidsvoll et al. 2020';
  // The lines are 0.034 eV wide, and the rows 0.002 eV apart.
  compare(t, {
    what: 'LiH, pump and probe: valence peak, eV',
    ours: valence,
    theirs: 3.552,
    within: 0.002,
    source,
  });
  compare(t, {
    what: 'LiH, pump and probe: core peak, eV',
    ours: core,
    theirs: 57.65,
    within: 0.02,
    source,
  });
  compare(t, {
    what: 'LiH, pump and probe: highest energy from 120 to 5000 a.u.',
    ...extremesOf(after),
    within: 1e-5,
    source: 'its lowest: energy is conserved',
  });
});
