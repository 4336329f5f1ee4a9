import test from 'ava';
import { check } from '../../../src/index.js';
import { states } from '../../reference/sae-programs.js';
import { largestDifference, near, simulate } from '../../helpers.js';

const DARK = { envelope: 'kick', amplitude: 1e-12, polarization: 'x' };

test("hydrogen's ground state in a field of 1 a.u.", (t) => {
  const file = { method: 'sae', target: { atom: 'H', magneticField: '235051.76 T' }, rydberg: 1 };
  // In rydberg, from a separate calculation for this project.
  near(t, 2 * states(file).bindingEnergy, 1.6623378, 1e-5);
});

test('1s + 2p(m = 1) turns at its Zeeman frequency, with the acceleration of its dipole', async (t) => {
  const target = { atom: 'H', magneticField: 0.1, state: [{ state: '1s' }, { state: '2p', m: 1 }] };
  const keys = {
    target,
    pulses: [DARK],
    observe: [],
    rydberg: 2,
    accuracy: 'draft',
    time: { end: 10, sample: 1 },
  };
  const { csv, results } = await simulate(keys);
  const { t: times, dipole_x: x, dipole_y: y, acceleration_x: acceleration } = csv('dipole');
  const frequency = (1.095053 - 0.4016913) / 2 + 0.1;
  near(
    t,
    largestDifference(
      x,
      times.map((time) => x[0] * Math.cos(frequency * time)),
    ),
    0,
    2e-3,
  );
  near(
    t,
    largestDifference(
      y,
      times.map((time) => x[0] * Math.sin(frequency * time)),
    ),
    0,
    2e-3,
  );
  near(
    t,
    largestDifference(
      acceleration,
      x.map((value) => -value * frequency ** 2),
    ),
    0,
    2e-3,
  );
  near(t, results.groundPopulation, 1, 1e-5);
});

test('a field that is too strong, or that has no meaning here, is refused', (t) => {
  const pulses = [{ photonEnergy: 1, amplitude: 0.01, cycles: 4 }];
  for (const [target, keys, message] of [
    [{ magneticField: 5, state: '8s' }, {}, /magneticField: .*partial waves/],
    [{ magneticField: 1e5 }, {}, /magneticField: .*atomic units/],
    [{ magneticField: 0.01, state: '2p', m: 'all' }, {}, /splits the shell/],
    [{ magneticField: 0.01 }, { observe: ['photoelectrons'] }, /Landau/],
  ])
    t.throws(() => check({ method: 'sae', target: { atom: 'H', ...target }, pulses, ...keys }), {
      message,
    });
});
