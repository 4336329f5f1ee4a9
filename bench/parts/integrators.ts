/** The CPU time of each integrator of rtcc for the same error in the dipole. */
import type { Row } from '../../scripts/markdown.js';
import { largestSize } from '../../src/core/arrays.js';
import { clamp, rounded } from '../../src/core/numbers.js';
import { timelineOf } from '../../src/run/job.js';
import { createJob } from '../../src/run/planning.js';
import { Source } from '../../src/io/run-file/source.js';
import { selectKernels } from '../../src/kernels/select.js';
import { type IntegratorName, TRAITS } from '../../src/propagation/integrators.js';
import { timeLoop } from '../../src/propagation/time-loop.js';
import { largestDifference } from '../../test/helpers.js';
import { example } from '../cases.js';
import { eachCase, type Table } from '../part.js';
import { cpuSeconds } from '../timing.js';
import { loadAll } from '../../src/run/catalogue.js';

await loadAll();

/** Over the dipole's largest change. */
const ERROR = 1e-5;
const MOST_TRIALS = 20;
const RIVALS: readonly IntegratorName[] = ['dormand-prince', 'rk4', 'gauss-legendre-6'];

const WATER = { ...example('water-absorption'), spectrum: undefined };
const CASES = {
  'LiH, pump and probe': {
    ...example('lih-pump-probe'),
    time: { start: -100, end: 100, sample: 0.5 },
  },
  'water, kick': { ...WATER, time: { end: 10, sample: 0.1 } },
  'water, 10 eV pulse': {
    ...WATER,
    pulses: [{ photonEnergy: '10 eV', amplitude: 0.01, cycles: 3 }],
    time: { end: 40, sample: 0.5 },
  },
};

function propagate(input: object, numerics: object): { dipole: number[]; seconds: number } {
  const { plan, laser, time } = timelineOf(createJob(Source.fromValue({ ...input, numerics })));
  const simulation = plan.begin(selectKernels('native').kernels, time.start);
  const dipole: number[] = [];
  const seconds = cpuSeconds(() => {
    for (const { row } of timeLoop(simulation, laser, time))
      if (row?.dipole) dipole.push(row.dipole[2]);
  });
  return { dipole, seconds };
}

/** It refines the step or the tolerance until the error is met. */
function cheapest(input: object, integrator: IntegratorName, exact: number[]): number {
  const swing = largestSize(exact.map((value) => value - exact[0]));
  const { fixed } = TRAITS[integrator];
  for (let trial = 0, setting = fixed ? 0.1 : 1e-5; trial < MOST_TRIALS; trial++) {
    const numerics = { integrator, [fixed ? 'step' : 'tolerance']: setting };
    const { dipole, seconds } = propagate(input, numerics);
    const excess = largestDifference(dipole, exact) / swing / ERROR;
    if (excess <= 1) return seconds;
    setting /= fixed ? Math.max(1.15, excess ** (1 / fixed.order)) : clamp(excess, 2, 30);
  }
  throw new Error(`${integrator} does not reach the error`);
}

function measure(input: object): Row[] {
  const { dipole } = propagate(input, { tolerance: 1e-10 });
  const usual = cheapest(input, 'exponential', dipole);
  const ratios = RIVALS.map((name) => [
    `\`${name}\``,
    rounded(cheapest(input, name, dipole) / usual, 2),
  ]);
  return [{ '`exponential`, s': rounded(usual), ...Object.fromEntries(ratios) }];
}

export const integrators: Table = (options) => eachCase(CASES, options, measure);
