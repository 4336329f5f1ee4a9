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

export async function until(condition, pause = 5) {
  while (!condition()) await sleep(pause);
}

/** Asserts that two folders hold the same run, to the last digit. */
export function assertSameRun(t, actual, expected, files = ['hhg.csv', 'run.yaml']) {
  for (const name of ['dipole.csv', 'populations.csv', ...files])
    t.true(text(actual, name) === text(expected, name), `${name} is the same`);
  const [first, second] = [actual, expected].map((out) => JSON.parse(text(out, 'summary.json')));
  t.is(first.status, 'done');
  t.deepEqual([first.results, first.reached], [second.results, second.reached]);
}

/** The rows of a table that has text in it, but no quotes. */
export function readRows(...path) {
  const [header, ...rows] = text(...path)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}

/** Skips a test, saying why, if something stands in its way. Under .ci/run that is a failure. */
export function unless(obstacle, test) {
  if (!obstacle) return test;
  if (process.env.ATTOPROP_NO_SKIP) throw new Error(`a test would be skipped: ${obstacle}`);
  return (title, body) => test.skip(`${title} (skipped: ${obstacle})`, body);
}
