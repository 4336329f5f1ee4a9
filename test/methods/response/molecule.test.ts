import test from 'ava';
import { InputError } from '../../../src/index.js';
import { near } from '../../helpers.js';
import { lazzeretti, nearTensor, respond, RESPONSE } from './runs.js';

const { levels, poles, ...SKEW_WATER } = RESPONSE.skewWater;

test("water has the α, β and γ of Lazzeretti's tables", async (t) => {
  const { tensors, warnings } = await lazzeretti('water');
  for (const { actual, expected, within } of tensors) nearTensor(t, actual, expected, within);
  t.deepEqual(warnings, []);
});

for (const [level, tensors] of Object.entries(levels)) {
  test(`α(ω) at the level ${level} equals that from Psi4`, async (t) => {
    const energies = Object.keys(tensors).map(Number);
    const pulses = energies.slice(1).map((photonEnergy) => ({ photonEnergy }));
    const { results, csv } = await respond(SKEW_WATER, { pulses, numerics: { level } });
    nearTensor(t, results.polarizability, tensors[0], 1e-7);
    nearTensor(t, results.dynamicPolarizability, tensors[0.2], 1e-7);
    const table = csv('polarizability');
    t.deepEqual(table.energy, energies);
    energies.forEach((energy, row) => near(t, table.yz[row], tensors[energy].yz, 1e-7));
    t.is('ccEnergy' in results, level !== 'hf');
  });
}

test('a frequency on a pole is refused, one near it is warned of, and a table passes over it', async (t) => {
  const [pole] = poles;
  await t.throwsAsync(respond(SKEW_WATER, { pulses: [{ photonEnergy: pole + 3e-6 }] }), {
    instanceOf: InputError,
    message: /pulses\.0: .* on a pole .* 9\.247298 eV/,
  });
  const { warnings, csv } = await respond(SKEW_WATER, {
    pulses: [{ photonEnergy: pole - 1e-3 }],
    dispersion: { to: 2 * pole, points: 3 },
  });
  t.is(warnings.length, 4);
  [/diffuse/, /0.027 eV from an excited/, /leaves out 9.247298/, /ionization threshold/].forEach(
    (message, k) => t.regex(warnings[k], message),
  );
  t.is(csv('polarizability').energy.length, 3);
});

test('a degenerate ground state has no γ, and says so at every level', async (t) => {
  const atoms = [
    ['O', 0, 0, 0],
    ['O', 0, 0, 2.28],
  ];
  for (const level of ['hf', 'ccs']) {
    const { results, warnings } = await respond(
      { atoms, basis: 'STO-3G', occupation: 'lowest' },
      { numerics: { level } },
    );
    t.is(results.secondHyperpolarizability, undefined);
    t.regex(warnings.join(), /degenerate/);
  }
});

test('Hartree-Fock gives no polarizability for C2, and is doubted for a stretched bond', async (t) => {
  const diatomic = (element: string, length: number) => ({
    atoms: [0, length].map((z) => [element, 0, 0, z]),
    basis: '6-31G',
  });
  await t.throwsAsync(respond(diatomic('C', 2.35)), { message: /would be negative.*ccsd/ });
  t.regex((await respond(diatomic('H', 10))).warnings.join(), /stretched to 8.5 times/);
  t.notRegex((await respond(diatomic('H', 1.4))).warnings.join(), /stretched/);
});
