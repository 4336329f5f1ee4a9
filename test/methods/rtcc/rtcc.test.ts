import test from 'ava';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../src/core/package.js';
import { CalculationError, check, run } from '../../../src/index.js';
import { orbitalsByIrrep } from '../../../src/electronic/scf/estimates.js';
import { largestDifference, near, readCsv, readJson, scratch } from '../../helpers.js';
import { assertTrace, clusterOf, rtcc, TRACES, twoElectronRun } from './cases.js';

const HELIUM = { ...TRACES.helium[0], unit: 'bohr' };
const KICK = { envelope: 'kick', amplitude: 0.001 };

test('the trace of lithium hydride is that of another program', (t) =>
  assertTrace(t, 'lithiumHydride', { accuracy: 'tight' }, 1e-7));

test('two electrons move as they exactly do: an ion off the origin, in oblique light and a kick', async (t) => {
  const { ours, theirs, results, energies } = await twoElectronRun();
  t.is(results.pointGroup, 'C1');
  near(t, largestDifference(ours, theirs), 0, 1e-7);
  t.true(results.groundPopulation < 0.99);
  near(t, results.absorbedEnergy, energies[4] - results.ccEnergy, 1e-8);
});

test('a checkpoint of the first release goes on, in its own orbitals', async (t) => {
  const fixture = packagePath('test', 'fixtures', 'rtcc-1');
  const [out, fresh] = [scratch(), scratch()];
  cpSync(join(fixture, 'run'), out, { recursive: true });
  const options = { set: { 'time.end': 3 }, report: false };
  await run(join(fixture, 'input.yaml'), { ...options, out, resume: true });
  await run(join(fixture, 'input.yaml'), { ...options, out: fresh });
  const [stored, resumed, unbroken] = [join(fixture, 'run'), out, fresh].map(
    (at) => readCsv(at, 'dipole.csv').dipole_z,
  );
  t.deepEqual(resumed.slice(0, stored.length), stored);
  near(t, largestDifference(resumed, unbroken), 0, 1e-6);
});

test('a run whose reference empties stops, keeps what it has, and points to tdeomcc', async (t) => {
  const target = { ...HELIUM, atoms: [...HELIUM.atoms, ['He', 4, 0, 0]] };
  const pulses = [
    { photonEnergy: 2.87, amplitude: 0.5, envelope: 'flattop', rise: 2, duration: 60 },
  ];
  const out = scratch();
  await t.throwsAsync(rtcc(target, { pulses, accuracy: 'draft' }, { out }), {
    instanceOf: CalculationError,
    message: /emptied the Hartree-Fock reference.*tdeomcc/,
  });
  const { status, results, warnings } = readJson(out, 'summary.json');
  t.is(status, 'failed');
  near(t, results.ccEnergy, 2 * -2.8876, 1e-2);
  t.regex(warnings.join(), /would ionize/);
  t.true(Math.min(...readCsv(out, 'populations.csv').reference) < 0.2);
});

test('a run fails once its energy turns complex, before the amplitudes blow up', async (t) => {
  const atoms = [0, 1.4, 4, 5.4].map((z) => ['H', 0, 0, z]);
  const pulses = [{ photonEnergy: 0.45, amplitude: 0.1, duration: 60 }];
  await t.throwsAsync(rtcc({ atoms, basis: '6-31G' }, { pulses, accuracy: 'draft' }), {
    instanceOf: CalculationError,
    message: /imaginary part.*emptied the Hartree-Fock reference/,
  });
});

test('light at the edge of a frozen orbital brings a warning', async (t) => {
  const target = { atoms: [['Be', 0, 0, 0]], basis: 'STO-3G', frozenCore: 1 };
  const pulses = [{ photonEnergy: 4.2, amplitude: 0.001, cycles: 3 }];
  t.regex((await rtcc(target, { pulses })).warnings.join(), /edge of a frozen orbital/);
});

test('a case too large for memory is refused with its size, and photoelectrons with the reason', (t) => {
  const atoms = Array.from({ length: 30 }, (_, i) => ['Ne', 5 * i, Math.sin(i), Math.cos(i * i)]);
  const file = {
    method: 'rtcc',
    target: { atoms, unit: 'bohr', basis: 'aug-cc-pVTZ' },
    pulses: [KICK],
  };
  t.throws(() => check(file), { message: /too large for memory: CCSD with 150 occupied.* GB/ });
  t.throws(() => check({ ...file, observe: ['photoelectrons'] }), { message: /no continuum/ });
});

test('the orbitals of each irrep are counted before they are solved', (t) => {
  const atoms = [
    ['O', 0, 0, 0],
    ['H', 0, 1.43, 1.108],
    ['H', 0, -1.43, 1.108],
  ];
  const { target } = clusterOf({
    method: 'rtcc',
    target: { atoms, unit: 'bohr', basis: 'cc-pVDZ' },
    pulses: [KICK],
  });
  t.deepEqual(orbitalsByIrrep(target), [11, 2, 4, 7]);
});
