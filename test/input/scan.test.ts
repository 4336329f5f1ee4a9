import test from 'ava';
import '../../src/index.js';
import { readScan } from '../../src/scan/input/scan.js';
import { withUserOverrides } from '../../src/scan/input/overrides.js';
import { expandRange } from '../../src/scan/input/range.js';
import { Source } from '../../src/io/run-file/source.js';

test('a range of angles may end at a fraction of π', (t) => {
  t.deepEqual(expandRange({ from: 0, to: 'pi', points: 3 }), ['0 pi', '0.5 pi', '1 pi']);
  t.deepEqual(expandRange({ from: '-pi/2', to: '90 deg', points: 2 }), ['-0.5 pi', '0.5 pi']);
});

test('--set tells a scanned key that ends in "points" from the points of a range', (t) => {
  const scan = { 'pulses.0.cep': { from: 0, to: 1, points: 2 }, 'dispersion.to': [1, 2] };
  const { value } = withUserOverrides(Source.fromValue({ scan }), {
    'scan.pulses.0.cep.points': 5,
    'scan.numerics.grid.points': [100, 200],
    'scan.dispersion.to': null,
  });
  t.deepEqual(value.scan, {
    'pulses.0.cep': { from: 0, to: 1, points: 5 },
    'numerics.grid.points': [100, 200],
  });
});

test('an average about an axis that the target does not have is refused', (t) => {
  const averaging = (target, axis, degree) => () =>
    readScan(
      Source.fromValue({
        method: 'atom' in target ? 'sae' : 'rtcc',
        target,
        pulses: [{ envelope: 'kick', amplitude: 0.001 }],
        average: { orientation: { axis, degree } },
      }),
    );
  const molecule = (...atoms) => ({ atoms, unit: 'angstrom', basis: 'sto-3g' });
  const line = molecule(['Li', 1, 2, 0], ['H', 2.6, 2, 0]);
  const ammonia = molecule(
    ['N', 0, 0, 0.12],
    ['H', 0, 0.94, -0.27],
    ['H', 0.814, -0.47, -0.27],
    ['H', -0.814, -0.47, -0.27],
  );
  const mixed = (m) => ({ atom: 'H', state: [{ state: '1s' }, { state: '2p', m }] });
  for (const right of [
    averaging(line, 'x', 31),
    averaging({ ...line, electricField: [0.01, 0, 0], pointCharges: [[1, 9, 2, 0]] }, 'x', 7),
    averaging(ammonia, 'z', 2),
    averaging(mixed(0), 'z', 2),
  ])
    t.notThrows(right);
  for (const wrong of [
    averaging(line, 'z', 2),
    averaging({ ...line, electricField: [0, 0, 1e-4] }, 'x', 2),
    averaging({ ...line, pointCharges: [[1, 0, 9, 0]] }, 'x', 2),
    averaging(ammonia, 'z', 3),
    averaging({ atom: 'H', state: '2p' }, 'x', 2),
    averaging(mixed(1), 'z', 2),
  ])
    t.throws(wrong, { message: /average.orientation.axis: the target is not alike/ });
});
