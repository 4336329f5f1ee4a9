/** The error against the outer step on the grids of Douguet et al., beside their Tables 1 and 2. */
import test from 'ava';
import { packagePath } from '../src/core/package.js';
import { readJson, simulate } from '../test/helpers.js';
import { integrate, pulseOf } from '../test/reference/hydrogen.js';
import { compare } from './ledger.js';

const TABLES = readJson(packagePath('test', 'reference', 'douguet-2024.json'));
const PAPER = { length: { lMax: 25, step: 0.01 }, velocity: { lMax: 10, step: 0.005 } };

async function spectrumOn(outerStep, gauge) {
  const grid = { preset: 'douguet-2024', outerStep };
  const numerics = { ...PAPER[gauge], gauge, integrator: 'crank-nicolson', grid };
  const photoelectrons = { method: 'projection', maxEnergy: 0.5, step: 0.005 };
  const keys = { pulses: [pulseOf('A')], observe: ['photoelectrons'], time: { sample: 20 } };
  const { results, csv } = await simulate({ ...keys, photoelectrons, numerics });
  return { ...csv('photoelectrons'), ionization: results.ionization };
}

/**
 * The mean of (kh)²/6, the error of a two-point derivative. It is what the ionization would be off
 * by if the scattering states were normalized with one, and not with their exact speed on the grid.
 */
function derivativeError({ energy, density }, outerStep) {
  const weighted = density.map((value, i) => (value * energy[i] * outerStep ** 2) / 3);
  return integrate(energy, weighted) / integrate(energy, density);
}

for (const gauge of ['length', 'velocity']) {
  test.serial(`${gauge} gauge`, async (t) => {
    const uniform = await spectrumOn(0.01, gauge);
    let previous = { upTo03: 0, upTo05: 0 };
    for (const { outerStep, ...printed } of TABLES[gauge]) {
      const graded = await spectrumOn(outerStep, gauge);
      const errors = graded.density.map((value, i) => Math.abs(value / uniform.density[i] - 1));
      const ours = {
        upTo03: Math.max(...errors.slice(0, 61)),
        upTo05: Math.max(...errors),
      };
      const source = `Douguet et al. 2024, Table ${gauge === 'length' ? 1 : 2}`;
      const row = (what, comparison) =>
        compare(t, { what: `${gauge} gauge, h = ${outerStep}: ${what}`, source, ...comparison });
      for (const [key, energy] of Object.entries({ upTo03: 0.3, upTo05: 0.5 })) {
        t.true(ours[key] > previous[key], `${key} rises with h`);
        row(`log₁₀ of the error in dP/dE up to ${energy}`, {
          ours: Math.log10(ours[key]),
          theirs: Math.log10(printed[key]),
          within: 1,
        });
      }
      row('ionization, allowed the printed error', {
        ours: graded.ionization,
        theirs: uniform.ionization,
        within: printed.ionization,
        by: 'relative',
        source: 'a uniform grid of 0.01',
      });
      row('mean (kh)²/6, against the error in ionization', {
        ours: derivativeError(graded, outerStep),
        theirs: printed.ionization,
        within: 0.1,
        by: 'relative',
      });
      previous = ours;
    }
  });
}
