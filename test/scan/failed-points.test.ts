import test from 'ava';
import { attoprop, readJson, scratch } from '../helpers.js';
import { TINY } from '../run/cases.js';

test.serial('whatever is made of a scan with a failed point says so', async (t) => {
  const file = { ...TINY, scan: { 'pulses.0.cep': [0, 'x'] } };
  const cwd = scratch({ 'in.json': JSON.stringify(file) });
  const call = (...args: string[]): ReturnType<typeof attoprop> =>
    attoprop([...args, '--no-report'], { cwd });
  const { code, stdout } = await call('run', 'in.json', '--out', 'out');
  t.is(code, 1);
  t.regex(stdout, /1 of 2 points done .*, and 1 FAILED/);
  for (const command of [
    ['spectrum', 'out'],
    ['attosecond', 'out', '--from', '1'],
  ])
    t.regex((await call(...command)).stderr, /warning: 1 of the scan's 2 points failed/);
  t.regex(readJson(cwd, 'out', 'attosecond.json').warnings[0], /points failed/);
});
