import test from 'ava';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { scan } from '../src/index.js';
import { attoprop, scratch } from '../test/helpers.js';
import { text } from '../test/run/cases.js';

const QUICK = { report: false, threads: 1 };

test.serial('a point that has mended itself is done, with or without its checkpoint', async (t) => {
  const file = {
    method: 'tdeomcc',
    target: {
      atoms: [
        ['H', 0, 0, 0],
        ['H', 0, 0, 0.74],
      ],
      unit: 'angstrom',
      basis: 'aug-cc-pvdz',
    },
    // The first is found wanting before its first step, and the second at its end.
    scan: {
      pulses: [
        [{ photonEnergy: 0.24, amplitude: 0.005, cycles: 8 }],
        [{ photonEnergy: 0.465, amplitude: 0.003, cycles: 40 }],
      ],
    },
  };
  const out = scratch();
  t.deepEqual((await scan(file, { ...QUICK, out })).scan.mended, [0, 1]);
  const kept = ['points/0000/summary.json', 'points/0001/summary.json', 'scan.csv'];
  const before = kept.map((name) => text(out, name));
  rmSync(join(out, 'points', '0001', 'checkpoint.bin'));
  const warnings: string[] = [];
  const onWarning = (warning: string): number => warnings.push(warning);
  t.like(await scan(file, { ...QUICK, out, resume: true, onWarning }), {
    status: 'done',
    scan: { mended: [0, 1] },
  });
  t.deepEqual(
    kept.map((name) => text(out, name)),
    before,
  );
  t.notRegex(warnings.join(), /from the beginning/);
  t.regex((await attoprop(['status', out])).stdout, /done +2 +points 0-1/);
});
