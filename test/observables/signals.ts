import type { ExecutionContext } from 'ava';
import type { Vector3 } from '../../src/core/vector.js';
import { rowCount, type TimeGrid } from '../../src/propagation/schedule.js';
import { type Comparison, judge } from '../../validation/comparison.js';

/** CODATA 2018, written out so that the tests do not lean on the program's value. */
export const C = 137.035999084;

export function* sampled(time: TimeGrid, signal: (t: number) => Vector3): Generator<Vector3> {
  for (let row = 0; row < rowCount(time); row++) yield signal(time.start + row * time.sample);
}

export function assertAll(t: ExecutionContext, comparisons: readonly Comparison[]): void {
  for (const { holds, row } of comparisons.map(judge))
    t.true(holds, Object.values(row).join(' | '));
}

export const PUMP_AND_PROBE = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [
    { photonEnergy: 0.6, amplitude: 1e-4, cycles: 2 },
    { photonEnergy: 0.1, amplitude: 0.01, cycles: 1 },
  ],
  observe: ['absorption'],
  accuracy: 'draft',
  time: { end: 120 },
  numerics: {
    grid: { box: 40, outerStep: 0.5, innerStep: 0.1, transition: 10 },
    absorber: { width: 15, strength: 1 },
    step: 0.2,
    lMax: 3,
    integrator: 'pade',
  },
};
