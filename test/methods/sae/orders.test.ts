/** Orders of convergence, from three runs whose steps halve. */
import test from 'ava';
import { near, simulate } from '../../helpers.js';

const pulses = [{ photonEnergy: 0.3, amplitude: 0.06, duration: 64, cep: 0.4 }];

async function orders(numericsAt, pulse = {}) {
  const runs = [];
  for (const scale of [1, 1 / 2, 1 / 4]) {
    const numerics = { lMax: 11, absorber: { width: 20, strength: 1 }, ...numericsAt(scale) };
    runs.push(
      await simulate({
        pulses: [{ ...pulses[0], ...pulse }],
        numerics,
        time: { sample: 4 },
        observe: [],
      }),
    );
  }
  const orderOf = (pick) => {
    const [coarse, middle, fine] = runs.map(pick);
    return Math.log2((coarse - middle) / (middle - fine));
  };
  return {
    population: orderOf(({ results }) => results.groundPopulation),
    // At the peak of the pulse, where the state is open.
    dipole: orderOf((run) => run.csv('dipole').dipole_z[8]),
  };
}

const grid = (scale) => ({
  innerStep: 0.1 * scale,
  outerStep: 0.5 * scale,
  transition: 12,
  box: 64,
});

for (const gauge of ['length', 'velocity']) {
  test(`Crank-Nicolson is of second order in the step, in the ${gauge} gauge`, async (t) => {
    const found = await orders((scale) => ({
      gauge,
      integrator: 'crank-nicolson',
      step: 0.05 * scale,
      grid: grid(1),
    }));
    near(t, found.population, 2, 0.05);
    near(t, found.dipole, 2, 0.05);
  });

  test(`the default grid is of fourth order, in the ${gauge} gauge`, async (t) => {
    const found = await orders((scale) => ({
      gauge,
      integrator: 'crank-nicolson',
      step: 0.02,
      grid: grid(scale),
    }));
    near(t, found.population, 4, 0.3);
  });
}

test('Padé is of fourth order in the step', async (t) => {
  const found = await orders((scale) => ({
    integrator: 'pade',
    step: 0.25 * scale,
    grid: grid(1),
  }));
  near(t, found.population, 4, 0.15);
  near(t, found.dipole, 4, 0.15);
});

test('Padé keeps its order across the kinks of a flat top, which fall between rows', async (t) => {
  const flat = { envelope: 'flattop', rise: 14, duration: 64, defines: 'field' };
  const found = await orders(
    (scale) => ({ integrator: 'pade', step: 0.25 * scale, grid: grid(1) }),
    flat,
  );
  near(t, found.population, 4, 0.15);
});

test("the paper's grid is of second order", async (t) => {
  const graded = (scale) => ({
    stencil: 'three-point',
    innerStep: 0.05 * scale,
    outerStep: 0.2 * scale,
    growth: 0.2,
    box: 64,
  });
  const found = await orders((scale) => ({
    integrator: 'crank-nicolson',
    step: 0.05,
    grid: graded(scale),
  }));
  near(t, found.population, 2, 0.05);
});
