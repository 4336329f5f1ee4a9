// Scans of 16 points on two threads against one. After `npm run build`: npx tsx bench/scan.ts
import { availableParallelism } from 'node:os';
import { costOfRun } from './command.js';

const LEAST_SPEED_UP = 1.8;
const atom = { method: 'sae', target: { atom: 'H' } };

/** The first has points of unequal length, too large for a core's own cache. The second's are equal and small. */
const SCANS = {
  intensity: {
    pulses: [{ wavelength: '800 nm', cycles: 10 }],
    scan: { 'pulses.0.intensity': { from: '1e14 W/cm2', to: '2e14 W/cm2', points: 16 } },
  },
  phase: {
    pulses: [{ wavelength: '400 nm', intensity: '1e14 W/cm2', cycles: 3 }],
    numerics: { gauge: 'velocity', step: 0.002 },
    scan: { 'pulses.0.cep': { from: 0, to: '1 pi', points: 16 } },
  },
};

if (availableParallelism() < 2) throw new Error('this benchmark needs two cores');

// The first run on a machine compiles the kernels.
costOfRun({ ...atom, pulses: [{ photonEnergy: 1, amplitude: 0.01, cycles: 2 }] }, '--no-report');

for (const [name, keys] of Object.entries(SCANS)) {
  if (process.argv[2] && process.argv[2] !== name) continue;
  const [one, two] = ['1', '2'].map(
    (threads) => costOfRun({ ...atom, ...keys }, '--threads', threads, '--no-report').seconds,
  );
  console.log(
    `16 points of ${name}: ${one.toFixed(1)} s on one thread, ${two.toFixed(1)} s on two`,
  );
  console.log(`speed-up ${(one / two).toFixed(2)} (at least ${LEAST_SPEED_UP} wanted)`);
  if (one / two < LEAST_SPEED_UP) process.exitCode = 1;
}
