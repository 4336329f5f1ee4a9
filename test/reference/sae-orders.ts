/** Orders of convergence, from three runs whose steps halve. Each case takes (t, compare). */
import { simulate } from '../helpers.js';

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

const threePoint = (scale) => ({
  stencil: 'three-point',
  innerStep: 0.05 * scale,
  outerStep: 0.2 * scale,
  growth: 0.2,
  box: 64,
});
const pade = (scale) => ({ integrator: 'pade', step: 0.25 * scale, grid: grid(1) });
const integrator = 'crank-nicolson';

const order = (what, expected, within, figures, numericsAt, pulse) => [
  what,
  async (t, compare) => {
    const found = await orders(numericsAt, pulse);
    compare(t, {
      what,
      ours: figures.map((name) => found[name]),
      theirs: figures.map(() => expected),
      within,
      source: 'theory',
    });
  },
];
const [BOTH, POPULATION] = [['population', 'dipole'], ['population']];

export const ORDERS = Object.fromEntries([
  ...['length', 'velocity'].flatMap((gauge) => [
    order(`order of crank-nicolson, ${gauge} gauge`, 2, 0.05, BOTH, (scale) => ({
      gauge,
      integrator,
      step: 0.05 * scale,
      grid: grid(1),
    })),
    order(`order of the numerov grid, ${gauge} gauge`, 4, 0.3, POPULATION, (scale) => ({
      gauge,
      integrator,
      step: 0.02,
      grid: grid(scale),
    })),
  ]),
  order('order of pade', 4, 0.15, BOTH, pade),
  order("order of pade, with a flat top's kinks between rows", 4, 0.15, POPULATION, pade, {
    envelope: 'flattop',
    rise: 14,
    duration: 64,
    defines: 'field',
  }),
  order('order of the three-point grid', 2, 0.05, POPULATION, (scale) => ({
    integrator,
    step: 0.05,
    grid: threePoint(scale),
  })),
]);
