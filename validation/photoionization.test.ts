/** The response of atoms, against other codes, the propagator, experiment and sum rules. */
import test from 'ava';
import { HARTREE_IN_EV, SPEED_OF_LIGHT } from '../src/core/constants.js';
import { packagePath } from '../src/core/package.js';
import { run, scan } from '../src/index.js';
import { Source } from '../src/io/run-file/source.js';
import { findStates } from '../src/run/states.js';
import { near, nearRelative, readCsv, scratch, simulate } from '../test/helpers.js';
import { integrate } from '../test/reference/hydrogen.js';
import { BERYLLIUM, heliumCrossSection, PSI4_ATOMS } from '../test/reference/photoionization.js';
import { compare } from './ledger.js';

const ELECTRONS = { He: 2, Ne: 10, Mg: 12, Ar: 18 };
/** In a square bohr. */
const MEGABARNS = 28.002852;

function respond(atom, level, keys = {}) {
  return simulate({ method: 'response', target: { atom }, numerics: { level }, ...keys });
}

for (const [level, { polarizability, crossSections, resonances }] of Object.entries(BERYLLIUM)) {
  test.serial(`beryllium is as published, at the level ${level}`, async (t) => {
    const energies = Object.keys(crossSections).map(Number);
    const pulses = energies.map((eV) => ({ photonEnergy: `${eV} eV` }));
    const { results, csv } = await respond('Be', level, { pulses });
    const [rows, shapes] = [csv('photoionization'), csv('line_shapes')];
    const splines = { within: 1e-3, source: 'a separate calculation in B-splines' };
    compare(t, {
      what: `Be, ${level}: static α`,
      ours: results.polarizability.zz,
      theirs: polarizability,
      ...splines,
    });
    compare(t, {
      what: `Be, ${level}: σ at ${energies.join(', ')} eV, Mb`,
      ours: energies.map(
        (eV) =>
          rows.cross_section_mb[rows.energy_ev.findIndex((energy) => Math.abs(energy - eV) < 1e-9)],
      ),
      theirs: Object.values(crossSections),
      ...splines,
    });
    const found = results.resonances.slice(0, resonances.length).map(({ energy, width, q }, i) => ({
      energy: energy * HARTREE_IN_EV,
      width: width * HARTREE_IN_EV * 1000,
      q,
      peak: shapes.cross_section_mb[
        shapes.epsilon.findIndex((x, k) => x === 0 && shapes.resonance[k] === i)
      ],
    }));
    const names = resonances.map(({ configuration }) => configuration).join(' and ');
    for (const [key, quantity, within, by] of [
      ['energy', 'energy, eV', 0.05, 'absolute'],
      ['width', 'width, meV', 0.01, 'relative'],
      ['q', 'q', 0.01, 'relative'],
      ['peak', 'σ at the centre, Mb', 0.02, 'relative'],
    ] as const) {
      const [ours, theirs] = [found, resonances].map((lines) => lines.map((line) => line[key]));
      compare(t, {
        what: `Be, ${level}, ${names}: ${quantity}`,
        ours,
        theirs,
        within,
        by,
        source: 'Schwinn et al. 2022, Table I',
      });
    }
  });
}

for (const level of ['hf', 'lda']) {
  test.serial(
    `four atoms have Psi4's polarizabilities at ${level}, and obey the sum rule`,
    async (t) => {
      const atoms = Object.keys(PSI4_ATOMS);
      const all = [];
      for (const atom of atoms)
        all.push((await respond(atom, level, { dispersion: { to: '1 eV' } })).results);
      const [name, psi4] = [
        `${atoms.join(', ')}, ${level}`,
        atoms.map((atom) => PSI4_ATOMS[atom][level]),
      ];
      const against = { by: 'relative', source: 'Psi4 1.3.2, even-tempered bases' } as const;
      compare(t, {
        what: `${name}: energy`,
        ours: all.map(({ hfEnergy, ldaEnergy }) => hfEnergy ?? ldaEnergy),
        theirs: psi4.map(({ energy }) => energy),
        within: 2e-6,
        ...against,
      });
      compare(t, {
        what: `${name}: static α`,
        ours: all.map(({ polarizability }) => polarizability.zz),
        theirs: psi4.map(({ polarizability }) => polarizability),
        within: 3e-4,
        ...against,
      });
      compare(t, {
        what: `${name}: sum of oscillator strengths`,
        ours: all.map(({ strengthSum }) => strengthSum),
        theirs: atoms.map((atom) => ELECTRONS[atom]),
        within: 1e-6,
        source: 'the number of electrons',
      });
    },
  );
}

test.serial("neon's CIS levels are those of tdcis", (t) => {
  const target = { atom: 'Ne', active: ['2s', '2p'] };
  const [own, other] = [
    { method: 'response', numerics: { level: 'cis', reach: 4.5 }, dispersion: { to: '23 eV' } },
    { method: 'tdcis' },
  ].map((keys) => findStates(Source.fromValue({ target, ...keys }), { out: scratch() }).results);
  const bright = other.levels.filter(({ term }) => term === '1Po').slice(0, 5);
  const [ours, theirs] = [own.levels, bright].map((levels) => levels.map(({ energy }) => energy));
  compare(t, { what: 'Ne, cis: levels', ours, theirs, within: 1e-6, source: 'tdcis' });
});

test.serial("helium's TDHF cross-section is near the true one", async (t) => {
  const dispersion = { from: '25 eV', to: '145 eV', points: 7 };
  const { energy_ev, cross_section_mb } = (await respond('He', 'hf', { dispersion })).csv(
    'photoionization',
  );
  // Correlation is left out, and with it a tenth of the cross-section.
  compare(t, {
    what: 'He, hf: σ from 25 to 145 eV, Mb',
    ours: cross_section_mb.slice(1),
    theirs: energy_ev.slice(1).map(heliumCrossSection),
    within: 0.12,
    by: 'relative',
    source: 'Verner et al. 1996, fit to the true σ',
  });
});

test.serial('the poles and the continuum add up to the static polarizability', async (t) => {
  // With no Rydberg series, every pole is listed: α(0) = Σ f/E² + c/2π² ∫ σ/ω² dω.
  const dispersion = { to: '400 eV', points: 8001 };
  const { results, csv } = await respond('Be', 'lda', { dispersion });
  const { energy, cross_section } = csv('photoionization');
  const [{ energy: centre }] = results.resonances;
  const smooth = cross_section.map((value, i) =>
    value > 0 && Math.abs(energy[i] - centre) > 0.004 ? value / energy[i] ** 2 : 0,
  );
  const lines = [...results.levels, ...results.resonances].map(
    (line) => line.strength / line.energy ** 2,
  );
  const sum = lines.reduce(
    (a, b) => a + b,
    (SPEED_OF_LIGHT / (2 * Math.PI ** 2)) * integrate(energy, smooth),
  );
  compare(t, {
    what: 'Be, lda: static α',
    ours: results.polarizability.zz,
    theirs: sum,
    within: 1e-4,
    by: 'relative',
    source: 'the sum over its poles and continuum',
  });
});

/** ∫ σ(ω) dN/dω, with c |E(ω)|²/4π²ω photons for each unit of area and frequency. */
function ionizationBy({ t: times, field_z }, energy, crossSection) {
  const fluence = (omega) => {
    const parts = [Math.cos, Math.sin].map((wave) =>
      integrate(
        times,
        field_z.map((field, i) => field * wave(omega * times[i])),
      ),
    );
    return (SPEED_OF_LIGHT * Math.hypot(...parts) ** 2) / (4 * Math.PI ** 2 * omega);
  };
  return integrate(
    energy.slice(1),
    energy.slice(1).map((omega, i) => fluence(omega) * crossSection[i + 1]),
  );
}

for (const [atom, active, eV] of [
  ['He', ['1s'], 45],
  ['Be', ['2s'], 25],
  ['Ne', ['2s', '2p'], 80],
  ['Ar', ['3s', '3p'], 70],
] as const) {
  test.serial(`a weak pulse in tdcis gives ${atom}'s CIS cross-sections`, async (t) => {
    const target = { atom, active };
    const pulses = [{ photonEnergy: `${eV} eV`, intensity: '1e11 W/cm2', cycles: 20 }];
    const driven = await simulate({ method: 'tdcis', target, pulses, observe: [] });
    const dispersion = { from: `${0.75 * eV} eV`, to: `${1.25 * eV} eV`, points: 101 };
    const rows = (await respond(atom, 'cis', { target, dispersion })).csv('photoionization');
    const expected = (column) => ionizationBy(driven.csv('dipole'), rows.energy, rows[column]);
    const { groundPopulation, holePopulations } = driven.results;
    const inShell = (shell) =>
      Object.entries(holePopulations).reduce(
        (sum, [name, value]) => (name.startsWith(shell) ? sum + Number(value) : sum),
        0,
      );
    compare(t, {
      what: `${atom}, cis, a weak pulse at ${eV} eV: ionization, in all and by shell`,
      ours: [
        expected('cross_section'),
        ...active.map((shell) => expected(`${shell}_mb`) / MEGABARNS),
      ],
      theirs: [1 - groundPopulation, ...active.map(inShell)],
      within: 0.02,
      by: 'relative',
      source: 'tdcis',
    });
  });
}

test.serial("argon's resonances follow Fano's profile", async (t) => {
  const { results, csv } = await respond('Ar', 'hf');
  const { resonance, epsilon, cross_section } = csv('line_shapes');
  results.resonances.forEach(({ energy, width, q, strength }, index) => {
    const at = (wanted) => {
      const row = epsilon.findIndex(
        (x, k) => resonance[k] === index && Math.abs(x - wanted) < 1e-9,
      );
      return cross_section[row];
    };
    // σ − σ₀ = 2π² f/c × 2/πΓ × (1 + 2qε/(q² − 1))/(1 + ε²)
    const [x, height] = [Math.sinh(1), (4 * Math.PI * strength) / (SPEED_OF_LIGHT * width)];
    const label = `${energy * HARTREE_IN_EV} eV`;
    nearRelative(t, at(0) - (at(x) + at(-x)) / 2, (height * x * x) / (1 + x * x), 1e-3, label);
    nearRelative(
      t,
      at(x) - at(-x),
      (4 * height * q * x) / ((q * q - 1) * (1 + x * x)),
      5e-3,
      label,
    );
  });
  t.is(results.resonances.length, 9);
});

test.serial("no member of zinc's Rydberg series is missed", async (t) => {
  const { results, warnings } = await respond('Zn', 'hf', { accuracy: 'draft' });
  const lines = [...results.levels, ...results.resonances];
  for (const [hole, l] of ['4s p', '3d p', '3d f', '3p s', '3p d', '3s p'].map((name) =>
    name.split(' '),
  )) {
    const numbers = lines
      .filter(({ configuration }) => configuration.startsWith(hole) && configuration.endsWith(l))
      .map(({ energy }) => (-2 * (energy + results.orbitalEnergies[hole])) ** -0.5);
    t.true(numbers[0] < 4.1 && numbers.at(-1) > 9.5, `${hole} ${l}: ${numbers}`);
    numbers.slice(1).forEach((number, i) => near(t, number - numbers[i], 1, 0.3, `${hole} ${l}`));
  }
  t.is(warnings.length, 1);
});

test.serial('each accuracy keeps its promise', async (t) => {
  const cases = { Ar: 'hf', Mg: 'cis', Ne: 'lda', 'Na+': 'hf', 'F-': 'hf' };
  const [limits, worst] = [
    { draft: 1e-2, normal: 1e-3 },
    { draft: [], normal: [] },
  ];
  for (const [atom, level] of Object.entries(cases)) {
    const tight = await respond(atom, level, { accuracy: 'tight' });
    const exact = tight.csv('photoionization');
    for (const [accuracy, limit] of Object.entries(limits)) {
      const { results, csv } = await respond(atom, level, { accuracy });
      const rows = csv('photoionization');
      const errors = Object.keys(exact)
        .filter((name) => name.endsWith('_mb'))
        .map((name) => {
          // A row beside a narrow resonance magnifies the least shift of it.
          const sorted = rows[name]
            .flatMap((value, i) => (value > 0 ? [Math.abs(value / exact[name][i] - 1)] : []))
            .sort((a, b) => a - b);
          return sorted[Math.floor(0.9 * sorted.length)];
        });
      const widths = tight.results.resonances.map(({ width }, i) =>
        Math.abs(results.resonances[i].width / width - 1),
      );
      worst[accuracy].push(Math.max(...errors));
      t.true(Math.max(0, ...widths) < 10 * limit, `${atom} ${accuracy}`);
      nearRelative(t, results.polarizability.zz, tight.results.polarizability.zz, limit / 10, atom);
    }
  }
  for (const [accuracy, within] of Object.entries(limits)) {
    const what = `${Object.keys(cases).join(', ')}, ${accuracy}: relative error of σ in nine rows of ten`;
    const ours = worst[accuracy];
    compare(t, { what, ours, theirs: ours.map(() => 0), within, source: 'the same at tight' });
  }
});

test.serial('the example runs, and a scan gives what single runs do', async (t) => {
  const example = await run(packagePath('inputs', 'beryllium-photoionization.yaml'), {
    out: scratch(),
    report: false,
  });
  const out = scratch();
  const file = { method: 'response', target: { atom: 'Be' }, pulses: [{ photonEnergy: '1 eV' }] };
  const scanned = await scan(
    { ...file, scan: { 'pulses.0.photonEnergy': ['20 eV', '50 eV'] } },
    { out, threads: 1, report: false },
  );
  t.is(scanned.status, 'done', JSON.stringify(scanned));
  nearRelative(t, readCsv(out, 'scan.csv').crossSectionMb[1], example.results.crossSectionMb, 1e-4);
});
