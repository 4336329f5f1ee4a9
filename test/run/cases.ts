import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** A run of some milliseconds. Its basis grows on the way, as that of a real one does. */
export const TINY = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ photonEnergy: 0.4, intensity: '2e14 W/cm2', cycles: 2 }],
  accuracy: 'draft',
};

/** The same, drawn out over many steps, so that there is time to stop it. */
export function slow(step) {
  return { ...TINY, time: { sample: 0.05 }, numerics: { step } };
}

export function text(...path) {
  return readFileSync(join(...path), 'utf8');
}

export function sizeOf(...path) {
  return existsSync(join(...path)) ? statSync(join(...path)).size : 0;
}

export async function until(condition) {
  while (!(await condition())) await sleep(5);
}

/** Asserts that two folders hold the same run, to the last digit. */
export function assertSameRun(t, actual, expected, files = ['hhg.csv', 'run.yaml']) {
  for (const name of ['dipole.csv', 'populations.csv', ...files])
    t.true(text(actual, name) === text(expected, name), `${name} is the same`);
  const [first, second] = [actual, expected].map((out) => JSON.parse(text(out, 'summary.json')));
  t.is(first.status, 'done');
  t.deepEqual([first.results, first.reached], [second.results, second.reached]);
}
