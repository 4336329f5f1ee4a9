import test from 'ava';
import { near } from '../helpers.js';
import { laserOf } from './measure.js';

test('fields add, and the span covers them all', (t) => {
  const pulses = [
    { photonEnergy: 0.3, amplitude: 0.05, duration: 100 },
    {
      photonEnergy: 0.6,
      amplitude: 0.01,
      duration: 33,
      center: 40,
      defines: 'field',
      polarization: [1, 0, 1],
    },
    { envelope: 'kick', amplitude: 0.02, center: -70, polarization: 'y' },
  ];
  const [sum, parts] = [laserOf(...pulses), pulses.map((pulse) => laserOf(pulse))];
  t.deepEqual(sum.edges, [-70, -50, 23.5, 50, 56.5]);
  t.deepEqual([sum.start, sum.end], [-70, 56.5]);
  for (const quantity of ['field', 'slope', 'potential']) {
    for (const time of [-80, -60, -10, 30, 53, 90]) {
      sum[quantity](time).forEach((value, axis) => {
        const expected = parts.reduce((total, part) => total + part[quantity](time)[axis], 0);
        near(t, value, expected, 1e-16);
      });
    }
  }
  t.deepEqual(sum.field(57), [0, 0, 0]);
});

test("a kick's amplitude is its area, along a polarization that is normalized", (t) => {
  const laser = laserOf({ envelope: 'kick', amplitude: -0.5, center: 3, polarization: [3, 0, 4] });
  t.like(laser.impulses, [{ time: 3, area: [-0.3, -0, -0.4] }]);
  t.deepEqual(laser.potential(2.999), [0, 0, 0]);
  t.deepEqual(laser.potential(3), [0.3, 0, 0.4]);
  t.deepEqual(laser.field(3), [0, 0, 0]);
});

test('where one pulse ends as the next starts, the field is not counted twice', (t) => {
  const flat = {
    photonEnergy: 2 * Math.PI,
    amplitude: 0.1,
    envelope: 'flattop',
    rise: 0,
    duration: 2,
  };
  const laser = laserOf({ ...flat, center: -0.7 }, { ...flat, center: 1.3 });
  for (const time of [0.3 - 1e-15, 0.3, 0.1 + 0.2, 0.3 + 1e-15])
    near(t, laser.field(time)[2], 0.1, 1e-14);
});
