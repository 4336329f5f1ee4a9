import test from 'ava';
import { addScaled, dot, magnitude, type MutableVector3 } from '../../src/core/vector.js';
import { Laser } from '../../src/pulse/laser.js';
import type { CarrierPulseSettings } from '../../src/pulse/settings.js';
import { type ClassicalReturn, classicalReturns } from '../../src/observables/hhg/returns.js';
import { near } from '../helpers.js';

const [OMEGA, E0] = [0.057, 0.06];
const PERIOD = (2 * Math.PI) / OMEGA;
const UP = (E0 / (2 * OMEGA)) ** 2;

function pulse(changes: Partial<CarrierPulseSettings> = {}): CarrierPulseSettings {
  return {
    ...{ kind: 'carrier', frequency: OMEGA, amplitude: E0, center: 0, cep: 0, chirp: 0 },
    envelope: { shape: 'flattop', duration: 8 * PERIOD, rise: PERIOD },
    ...{ defines: 'potential', polarization: [0, 0, 1], minorAxis: [0, 0, 0] },
    ...changes,
  };
}

function returnsIn(laser: Laser): ClassicalReturn[] {
  return [
    ...classicalReturns(
      laser,
      0.5,
      { start: -2 * PERIOD, end: 2 * PERIOD },
      { birthsPerCycle: 256, weakestField: 0.1 },
    ),
  ];
}

function highest(returns: readonly ClassicalReturn[]): ClassicalReturn {
  return returns.reduce((best, next) => (next.kineticEnergy > best.kineticEnergy ? next : best));
}

function degreesAfterCrest(time: number): number {
  return ((((360 * time) / PERIOD) % 180) + 180) % 180;
}

test('in a steady wave the cutoff comes from a birth 18° after the crest', (t) => {
  const returns = returnsIn(new Laser([pulse({ polarization: [0.6, 0, 0.8] })]));
  const first = highest(returns);
  near(t, degreesAfterCrest(first.birth), 18, 1);
  near(t, (first.time - first.birth) / PERIOD, 0.65, 0.012);
  t.is(first.pass, 1);
  t.true(
    returns.every(({ birth }) => degreesAfterCrest(birth + 1e-9) < 90),
    'no return from before a crest',
  );
  t.true(returns.every(({ time }) => time <= 2 * PERIOD));
});

/** Newton's equation in E(t) by the midpoint rule, from rest. The code under test uses A(t). */
function flight(
  laser: Laser,
  { birth, time }: ClassicalReturn,
): { r: MutableVector3; v: MutableVector3 } {
  const [r, v]: MutableVector3[] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  const step = (time - birth) / 2000;
  for (let n = 0; n < 2000; n++) {
    addScaled(r, v, step / 2);
    addScaled(v, laser.field(birth + (n + 0.5) * step), -step);
    addScaled(r, v, step / 2);
  }
  return { r, v };
}

const SUMS: Record<string, CarrierPulseSettings[]> = {
  'two colours of a short, chirped pulse': [
    pulse({ envelope: { shape: 'sin2', duration: 5 * PERIOD }, chirp: 2000, defines: 'field' }),
    pulse({ frequency: 2 * OMEGA, amplitude: 0.4 * E0, cep: 1, center: 17 }),
  ],
  'counter-rotating circular colours': [
    pulse({ minorAxis: [1, 0, 0] }),
    pulse({ minorAxis: [-1, 0, 0], frequency: 2 * OMEGA }),
  ],
};

for (const [name, pulses] of Object.entries(SUMS)) {
  test(`the returns in ${name} obey Newton's equation`, (t) => {
    const laser = new Laser(pulses);
    const returns = returnsIn(laser).filter((_, i) => i % 7 === 0);
    t.true(returns.length > 15);
    for (const found of returns) {
      const { r, v } = flight(laser, found);
      const field = laser.field(found.birth);
      near(t, dot(r, field) / magnitude(field), 0, 0.02, 'miss along the field, in bohr');
      // The sideways start that makes up for the rest of the miss stays with the electron.
      addScaled(v, r, -1 / (found.time - found.birth));
      near(t, found.kineticEnergy, dot(v, v) / 2, 2e-3 * UP, 'energy');
    }
  });
}

test('nothing comes back in steady circular light, or after a kick', (t) => {
  t.deepEqual(returnsIn(new Laser([pulse({ minorAxis: [1, 0, 0] })])), []);
  t.deepEqual(
    returnsIn(new Laser([{ kind: 'kick', area: 1, center: 0, polarization: [0, 0, 1] }])),
    [],
  );
});
