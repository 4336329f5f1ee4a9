// A scan of 16 points on two threads against one. After `npm run build`: npx tsx bench/scan.ts
import { availableParallelism } from 'node:os';
import { costOfRun } from './command.js';

const LEAST_SPEED_UP = 1.8;
const pulse = { wavelength: '800 nm', cycles: 10 };
const atom = { method: 'sae', target: { atom: 'H' } };
const intensities = { from: '1e14 W/cm2', to: '2e14 W/cm2', points: 16 };
const input = { ...atom, pulses: [pulse], scan: { 'pulses.0.intensity': intensities } };

if (availableParallelism() < 2) throw new Error('this benchmark needs two cores');

// The first run on a machine compiles the kernels.
costOfRun({ ...atom, pulses: [{ photonEnergy: 1, amplitude: 0.01, cycles: 2 }] }, '--no-report');

const [one, two] = ['1', '2'].map(
  (threads) => costOfRun(input, '--threads', threads, '--no-report').seconds,
);
console.log(`16 points: ${one.toFixed(1)} s on one thread, ${two.toFixed(1)} s on two`);
console.log(`speed-up ${(one / two).toFixed(2)} (at least ${LEAST_SPEED_UP} wanted)`);
if (one / two < LEAST_SPEED_UP) process.exitCode = 1;
