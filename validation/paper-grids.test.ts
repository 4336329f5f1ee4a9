/** The error against the outer step on the grids of Douguet et al., beside their Tables 1 and 2. */
import test from 'ava';
import { packagePath } from '../src/core/package.js';
import { readJson, simulate } from '../test/helpers.js';
import { pulseOf } from '../test/reference/hydrogen.js';

const TABLES = readJson(packagePath('test', 'reference', 'douguet-2024.json'));
const PAPER = { length: { lMax: 25, step: 0.01 }, velocity: { lMax: 10, step: 0.005 } };

for (const gauge of ['length', 'velocity']) {
  test.serial(`${gauge} gauge`, async (t) => {
    const at = async (outerStep) => {
      const numerics = {
        ...PAPER[gauge],
        gauge,
        integrator: 'crank-nicolson',
        grid: { preset: 'douguet-2024', outerStep },
      };
      const photoelectrons = { method: 'projection', maxEnergy: 0.5, step: 0.005 };
      const { results, csv } = await simulate({
        pulses: [pulseOf('A')],
        observe: ['photoelectrons'],
        photoelectrons,
        numerics,
        time: { sample: 20 },
      });
      return { ionization: results.ionization, density: csv('photoelectrons').density };
    };
    const uniform = await at(0.01);
    let previous = { upTo03: 0, upTo05: 0, ionization: 0 };
    for (const { outerStep, ...printed } of TABLES[gauge]) {
      const { ionization, density } = await at(outerStep);
      const errors = density.map((value, i) => Math.abs(value / uniform.density[i] - 1));
      const ours = {
        upTo03: Math.max(...errors.slice(1, 61)),
        upTo05: Math.max(...errors.slice(1)),
        ionization: Math.abs(ionization / uniform.ionization - 1),
      };
      for (const key of Object.keys(printed)) {
        t.log(
          `h = ${outerStep}, ${key}: ours ${ours[key].toExponential(1)}, printed ${printed[key].toExponential(1)}`,
        );
        t.true(ours[key] > previous[key]);
      }
      previous = ours;
    }
  });
}
