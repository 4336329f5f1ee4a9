/**
 * A method in one file: i ∂c/∂t = [Δ |1⟩⟨1| − d E_z(t) σx] c, by a symmetric split step whose two
 * factors are exact.
 */
import type { Method, PropagatedForm } from '../../../src/contracts/method.js';
import { type Simulation, TARGET_ERROR } from '../../../src/contracts/plan.js';
import { energyResult, SHARED_RESULTS } from '../../../src/contracts/results.js';
import { quantity, section } from '../../../src/io/run-file/fields.js';
import type { Laser } from '../../../src/pulse/laser.js';
import { twoLevelSchema } from './target.js';

interface Results {
  readonly groundPopulation: number;
  readonly gap: number;
}

const keys = {
  target: twoLevelSchema,
  numerics: section({ step: quantity('time') }, '{ step: 0.1 }')
    .partial()
    .optional(),
};

function simulation(gap: number, d: number, laser: Laser, step: number): Simulation<Results> {
  // Re c₀, Im c₀, Re c₁, Im c₁.
  const c = Float64Array.of(1, 0, 0, 0);
  const ground = (): number => c[0] ** 2 + c[1] ** 2;
  const evolve = (time: number): void => {
    const [cos, sin] = [Math.cos(gap * time), Math.sin(gap * time)];
    c.set([cos * c[2] + sin * c[3], cos * c[3] - sin * c[2]], 2);
  };
  const couple = (area: number): void => {
    const [cos, sin] = [Math.cos(d * area), Math.sin(d * area)];
    const flipped = [-c[3], c[2], -c[1], c[0]];
    c.set(c.map((value, i) => cos * value + sin * flipped[i]));
  };
  return {
    longestStep: step,
    populationNames: ['ground'],
    advance(from, length) {
      evolve(length / 2);
      couple(length * laser.field(from + length / 2)[2]);
      evolve(length / 2);
    },
    crossEdge: (_, impulse) => couple(impulse[2]),
    sample: () => ({
      dipole: [0, 0, 2 * d * (c[0] * c[2] + c[1] * c[3])],
      populations: [ground()],
    }),
    save: () => ({ numbers: {}, arrays: { c } }),
    restore: ({ arrays }) => c.set(arrays.c),
    outcome: () => ({
      results: { groundPopulation: ground(), gap },
      tables: [],
      warnings: [],
      reached: {},
    }),
  };
}

const form: PropagatedForm<typeof keys, Results> = {
  target: 'two-level',
  summary: 'A two-level atom.',
  keys,
  results: { groundPopulation: SHARED_RESULTS.groundPopulation, gap: energyResult('Gap') },
  signals: ['dipole'],
  observe: ['hhg'],
  configure({ target, numerics }, { laser, accuracy }) {
    const step = numerics?.step ?? Math.sqrt(TARGET_ERROR[accuracy]) / target.gap;
    return {
      filled: { target, numerics: { step } },
      plan: {
        longestStep: step,
        estimate: { basis: '2 levels', bytes: 32, secondsPerStep: 1e-6 },
        warnings: [],
        begin: () => simulation(target.gap, target.dipole, laser, step),
        refinements: (taken) => [{ parameter: 'step', overrides: { 'numerics.step': taken / 2 } }],
        metrics: ({ groundPopulation }) => [
          { name: 'depletion', values: [1 - groundPopulation], floor: 1e-12, leeway: 1 },
        ],
      },
    };
  },
  configureStates: ({ target }) => ({
    filled: { target, numerics: {} },
    solve: () => ({ results: { gap: target.gap }, listings: {} }),
  }),
};

export default { forms: [form] } satisfies Method;
