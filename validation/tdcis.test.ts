/** TDCIS against outside results, and its observables against each other. */
import test from 'ava';
import { largestSize, sum } from '../src/core/arrays.js';
import { closedShells } from '../src/electronic/atom/configuration.js';
import { parseSpecies } from '../src/electronic/atom/elements.js';
import { groundResults } from '../src/electronic/atom/ground-state.js';
import { hartreeSlaterPotential } from '../src/electronic/atom/hartree-slater.js';
import { check } from '../src/index.js';
import { Source } from '../src/io/run-file/source.js';
import { findStates } from '../src/run/states.js';
import { bindingEnergies } from '../src/targets/atom/levels.js';
import { scratch, simulate } from '../test/helpers.js';
import {
  CASES,
  NEON_HARTREE_SLATER,
  PAPER_HOLES,
  paperCase,
  seriesOf,
  STATIC,
} from '../test/reference/tdcis.js';
import { compare } from './ledger.js';

const source = 'a separate NumPy program';

const TITLES = {
  helium: 'He, ω 0.2, E0 0.12',
  neon: 'Ne 2s 2p, ω 1, E0 0.1',
  argon: 'Ar 3p, ω 0.114, E0 0.08',
  'argon-intrachannel': 'Ar 3p intrachannel, ω 0.114, E0 0.08',
  krypton: 'Kr 3d 4p, ω 4.2, E0 0.8',
};
const LIMITS = {
  normal: { dipole: 1e-2, populations: 1e-3, force: 5e-2, norm: 1e-5 },
  tight: { dipole: 1e-4, populations: 1e-5, force: 3e-3, norm: 1e-6 },
};

const statesOf = (keys) =>
  findStates(Source.fromValue({ method: 'tdcis', ...keys }), { out: scratch() }).results;

function compareYields(t, title, results, within, holes = Object.keys(results.holePopulations)) {
  compare(t, {
    ...{ what: `${title}: photoelectrons by hole`, within, by: 'relative' },
    ours: holes.map((hole) => results.channelYields[hole]),
    theirs: holes.map((hole) => results.holePopulations[hole]),
    source: "the holes' populations",
  });
}

test.serial('Hartree-Fock and Hartree-Slater energies', (t) => {
  const atoms = Object.entries(STATIC.hartreeFock).map(([name, theirs]) => {
    const species = parseSpecies(name);
    return { ours: groundResults({ species, shells: closedShells(species) }), theirs };
  });
  compare(t, {
    ...{ what: 'He, Be, Ne, Mg, Ar, Kr: Hartree-Fock energies', within: 1e-8, source },
    ours: atoms.map(({ ours }) => ours.hfEnergy),
    theirs: atoms.map(({ theirs }) => theirs.energy),
  });
  compare(t, {
    ...{ what: 'He, Be, Ne, Mg, Ar, Kr: orbital energies', within: 1e-8, source },
    ours: atoms.flatMap(({ ours, theirs }) =>
      Object.keys(theirs.orbitals).map((shell) => ours.orbitalEnergies[shell]),
    ),
    theirs: atoms.flatMap(({ theirs }) => Object.values(theirs.orbitals)),
  });
  compare(t, {
    ...{ what: 'Ne, Hartree-Slater: 2p binding energy', within: 5e-5 },
    ours: bindingEnergies(hartreeSlaterPotential(parseSpecies('Ne')), [{ n: 2, l: 1 }]),
    theirs: NEON_HARTREE_SLATER,
    source: 'finite differences in SciPy',
  });
});

test.serial('the levels are those of the reference', (t) => {
  const all = STATIC.singles.map(({ atom, active }) => statesOf({ target: { atom, active } }));
  const bright = all.flatMap(({ levels }) =>
    levels.filter(({ term }) => term === '1Po').slice(0, 4),
  );
  for (const [what, ours, key] of [
    ['the four lowest ¹P° levels', bright.map(({ energy }) => energy), 'energies'],
    ['oscillator strengths of those levels', bright.map(({ strength }) => strength), 'strengths'],
    ['polarizabilities', all.map(({ polarizability }) => polarizability.zz), 'polarizability'],
  ]) {
    const theirs = STATIC.singles.flatMap((reference) => reference[key]);
    compare(t, { what: `He, Ne, Ar: ${what}`, ours, theirs, within: 1e-6, source });
  }
});

for (const [active, holes] of Object.entries(PAPER_HOLES)) {
  test.serial(`the paper's argon case with ${active}`, async (t) => {
    const { results, warnings } = await simulate(paperCase(active));
    t.deepEqual(warnings, []);
    compare(t, {
      ...{ what: `Ar ${active}, the pulse of Greenman et al., Figure 5: holes`, source },
      ours: Object.keys(holes).map((hole) => results.holePopulations[hole]),
      theirs: Object.values(holes),
      within: 1e-3,
    });
  });
}

for (const [accuracy, limits] of Object.entries(LIMITS)) {
  test.serial(`at ${accuracy}, the series follow the reference`, async (t) => {
    const forces = { ours: [], theirs: [] };
    for (const [name, keys] of Object.entries(CASES)) {
      const { out, warnings } = await simulate({ ...keys, accuracy });
      const { force, totals, ...series } = seriesOf(name, out);
      t.deepEqual(warnings, [], name);
      t.true(largestSize(totals.map((total) => total - 1)) < limits.norm, name);
      for (const [key, by] of Object.entries({ dipole: 'peak', populations: 'absolute' })) {
        const what = `${TITLES[name]}, ${accuracy}: ${key}`;
        compare(t, { what, ...series[key], within: limits[key], by, source });
      }
      const peak = largestSize(force.theirs);
      for (const key in forces) forces[key].push(...force[key].map((value) => value / peak));
    }
    const what = `All five, ${accuracy}: nuclear force over its peak`;
    compare(t, { what, ...forces, within: limits.force, source });
  });
}

test.serial('at tight, the dipole after a strong kick does not move on a finer grid', async (t) => {
  const dipoleWith = async (numerics) => {
    const { csv, warnings } = await simulate({
      ...{ method: 'tdcis', target: { atom: 'Ar', active: ['3p'] }, accuracy: 'tight', numerics },
      ...{ pulses: [{ envelope: 'kick', amplitude: 0.3 }], time: { end: 30, sample: 0.25 } },
    });
    t.deepEqual(warnings, []);
    return csv('dipole').dipole_z;
  };
  compare(t, {
    ...{ what: 'Ar 3p, kick of 0.3, tight: dipole', within: 1e-4, by: 'peak' },
    ours: await dipoleWith({}),
    theirs: await dipoleWith({ grid: { order: 16, outerWidth: 1.5 }, step: 0.007 }),
    source: 'a finer grid and step',
  });
});

test.serial('at tight, ground and holes add up to 1 though much is absorbed', async (t) => {
  const { results } = await simulate({
    ...CASES.neon,
    accuracy: 'tight',
    time: { end: 70 },
    numerics: { grid: { box: 50 } },
  });
  t.true(results.absorbed > 0.02);
  compare(t, {
    ...{ what: 'Ne, tight, over 2% absorbed: ground + holes', theirs: 1, within: 1e-6 },
    ours: results.groundPopulation + sum(Object.values(results.holePopulations)),
    source: 'unitarity',
  });
});

test.serial("the paper's mapped grid gives what the elements give", async (t) => {
  const { out } = await simulate({ ...CASES.neon, numerics: { grid: { points: 110, zeta: 0.5 } } });
  const { dipole, populations } = seriesOf('neon', out);
  const title = `${TITLES.neon}, mapped grid`;
  compare(t, { what: `${title}: dipole`, ...dipole, within: 2e-3, by: 'peak', source });
  compare(t, { what: `${title}: populations`, ...populations, within: 1e-4, source });
});

test.serial('a kick rings with the levels of one m, with their strengths', async (t) => {
  const target = { atom: 'Ne', active: ['2p0'] };
  const line = statesOf({ target }).levels.find(({ strength }) => strength > 0);
  const { csv } = await simulate({
    ...{ method: 'tdcis', target, accuracy: 'draft', observe: ['absorption'], time: { end: 400 } },
    pulses: [{ envelope: 'kick', amplitude: 1e-3 }],
  });
  const { omega, cross_section: cross } = csv('absorption');
  const around = cross.map((value, i) => (Math.abs(omega[i] - line.energy) < 0.05 ? value : 0));
  compare(t, {
    ...{ what: 'Ne 2p0, kick: energy of the first line', theirs: line.energy, within: 1e-3 },
    ours: omega[around.indexOf(Math.max(...around))],
    source: 'the CIS matrix',
  });
  compare(t, {
    ...{ what: 'Ne 2p0, kick: area of the first line', within: 2e-2, by: 'relative' },
    ours: sum(around) * (omega[1] - omega[0]),
    theirs: (2 * Math.PI ** 2 * line.strength) / 137.036,
    source: 'the CIS matrix',
  });
});

test.serial('one photon gives helium a p wave', async (t) => {
  const pulses = [{ photonEnergy: 1.6, amplitude: 0.01, cycles: 16 }];
  const { results, csv } = await simulate({
    method: 'tdcis',
    target: { atom: 'He' },
    pulses,
    observe: ['photoelectrons'],
  });
  const { density, beta_2: beta } = csv('photoelectrons');
  compare(t, {
    ...{ what: 'He, ω 1.6: β2 at the photoline', theirs: 2, within: 1e-3, source: 'a pure p wave' },
    ours: beta[density.indexOf(Math.max(...density))],
  });
  compareYields(t, 'He, ω 1.6', results, 1e-3);
});

test.serial('streaked electrons shift with A, and add up to their holes', async (t) => {
  const keys = {
    ...{ method: 'tdcis', target: { atom: 'Ne' }, accuracy: 'draft', observe: ['photoelectrons'] },
    photoelectrons: { detector: 'z' },
    pulses: [
      { photonEnergy: 3.5, amplitude: 0.1, cycles: 8 },
      { photonEnergy: 0.06, amplitude: 0.01, cycles: 2, cep: '90 deg' },
    ],
  };
  const { results, csv } = await simulate(keys);
  compareYields(t, 'Ne, streaked', results, 1e-2);
  // The final momentum is the one at birth less A, which here is −E0/ω.
  const { energy, density } = csv('detector');
  const momentum = Math.sqrt(2 * (3.5 - check(keys).ionizationPotential)) + 0.01 / 0.06;
  compare(t, {
    ...{ what: 'Ne, streaked: energy of the 2p line', theirs: momentum ** 2 / 2, within: 0.06 },
    ours: energy[density.indexOf(Math.max(...density))],
    source: 'the classical shift',
  });
});

test.serial(
  'photoelectrons follow their holes when light mixes those after they have gone',
  async (t) => {
    const ionize = { photonEnergy: 3.5, amplitude: 0.1, cycles: 8 };
    const mix = { photonEnergy: 1.08, amplitude: 0.02, cycles: 12, center: 90 };
    const keys = {
      method: 'tdcis',
      target: { atom: 'Ne', active: ['2s', '2p0'] },
      accuracy: 'draft',
    };
    const before = await simulate({ ...keys, pulses: [ionize] });
    const { results } = await simulate({
      ...keys,
      pulses: [ionize, mix],
      observe: ['photoelectrons'],
    });
    t.true(results.holePopulations['2s0'] > 1.03 * before.results.holePopulations['2s0']);
    compareYields(t, 'Ne 2s0, holes mixed later', results, 5e-3, ['2s0']);
  },
);
