// Peak memory at ten times the length of a run, and at ten times the points of a scan.
// After `npm run build`: npx tsx bench/memory.ts
import { costOfRun } from './command.js';

const LARGEST_RATIO = 1.25;
const base = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [{ wavelength: '800 nm', intensity: '1e14 W/cm2', cycles: 6 }],
};

/** The pulse stays as it is, since a longer one would need a larger box. It lasts 16 fs. */
function runOf(femtoseconds: number): object {
  return { ...base, time: { start: '-8.1 fs', end: `${femtoseconds - 8.1} fs` } };
}

function scanOf(points: number): object {
  return { ...base, accuracy: 'draft', scan: { 'pulses.0.cep': { from: 0, to: '1 pi', points } } };
}

function compare(label: string, usual: object, tenfold: object): void {
  const [small, large] = [usual, tenfold].map(
    (input) => costOfRun(input, '--threads', '2', '--no-report').peakBytes / 1e6,
  );
  const figures = `${small.toFixed(0)} MB and ${large.toFixed(0)} MB`;
  console.log(`${label}: ${figures}, ratio ${(large / small).toFixed(2)}`);
  if (large / small > LARGEST_RATIO) process.exitCode = 1;
}

compare('a run of 20 fs and of 200 fs', runOf(20), runOf(200));
compare('a scan of 16 points and of 160', scanOf(16), scanOf(160));
