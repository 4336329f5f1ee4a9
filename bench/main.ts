/**
 * npm run bench -- [--peer COMMAND] [--peer-photoelectrons COMMAND] [--repeats N]
 *
 * Times hydrogen's harmonics at 800 nm and its photoelectrons at 400 nm as whole processes, once
 * their accuracy is checked. A peer's command should compute the same case to the same accuracy.
 */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CASES, harmonicError, pulseOf, spectrumError } from '../test/reference/hydrogen.js';
import { type Case, median, PIN, prepareCase, timeCommand } from './measure.js';

const { values: options } = parseArgs({
  options: {
    peer: { type: 'string' },
    'peer-photoelectrons': { type: 'string' },
    repeats: { type: 'string', default: '5' },
  },
});

interface Contender {
  readonly name: string;
  readonly command: readonly string[];
  readonly ours?: Case;
  readonly pinned?: boolean;
}

function ours(name: string, keys: object, flags: string[], pinned = true): Contender {
  const prepared = prepareCase(keys, ...flags);
  return { name, command: prepared.command, ours: prepared, pinned };
}

/** Runs the contenders in turn, so that they share whatever else the machine is doing. */
function race(
  title: string,
  name: 'A' | 'B',
  contenders: Contender[],
  peer: string | undefined,
  error: (folder: string) => number,
  limit: number,
): void {
  const field = peer ? [...contenders, { name: 'peer', command: ['sh', '-c', peer] }] : contenders;
  timeCommand(field[0].command);
  const rounds = Array.from({ length: Number(options.repeats) }, () =>
    field.map(({ command, pinned }) => timeCommand(command, pinned)),
  );
  const seconds = field.map((_, i) => median(rounds.map((round) => round[i])));
  const rows = field.map(({ name: label, ours: run }, i) => {
    const timing = {
      seconds: +seconds[i].toFixed(2),
      'over native': +(seconds[i] / seconds[0]).toFixed(2),
    };
    if (!run) return [label, timing];
    const { results, timing: measured, backend, instructionSet } = run.summary();
    const [depletion, spectrum] = [
      Math.abs((1 - results.groundPopulation) / CASES[name].depletion - 1),
      error(run.out),
    ];
    if (!(depletion < 1e-3 && spectrum < limit))
      throw new Error(`${label} misses its accuracy: ${depletion}, ${spectrum}`);
    const errors = {
      'depletion error': +depletion.toExponential(1),
      'spectrum error': +spectrum.toExponential(1),
    };
    return [
      label,
      {
        ...timing,
        // The summary is written before the report is drawn.
        ...(run.command.includes('--no-report') && {
          MB: Math.round(measured.peakMemoryBytes / 1e6),
        }),
        ...errors,
        kernels: instructionSet ?? backend,
      },
    ];
  });
  console.log(`\n${title}`);
  console.table(Object.fromEntries(rows));
}

/** The cost of a step for each point and channel, with the wave filling the whole basis. */
function scaling(): void {
  const sizes = [
    [200, 63],
    [2000, 63],
    [200, 639],
    [640, 199],
  ];
  const rows = sizes.map(([box, lMax]) => {
    // A Rydberg state reaches the wall from the start.
    const target = { atom: 'H', state: `${Math.floor(Math.sqrt(box / 2) - 4)}s` };
    const numerics = {
      lMax,
      step: 0.1,
      grid: { box, innerStep: 0.07, outerStep: 0.5, transition: 20 },
      absorber: { width: 10, strength: 1 },
    };
    const pulses = [{ photonEnergy: 0.057, amplitude: 10 / box, duration: 200 }];
    const run = prepareCase(
      { target, pulses, numerics, time: { sample: 50 }, observe: [] },
      '--no-report',
    );
    const seconds = median(
      [0, 1, 2].map(() => (timeCommand(run.command), run.summary().timing.propagation)),
    );
    const points = (run.summary() as unknown as { reached: { radialPoints: number } }).reached
      .radialPoints;
    return {
      points,
      channels: lMax + 1,
      nanoseconds: (1e9 * seconds) / (2000 * points * (lMax + 1)),
    };
  });
  console.log('\nCost of a step, for each point and channel');
  console.table(
    rows.map((row) => ({
      ...row,
      nanoseconds: +row.nanoseconds.toFixed(2),
      'over first': +(row.nanoseconds / rows[0].nanoseconds).toFixed(2),
    })),
  );
}

console.log(
  `${cpus()[0].model}, Node ${process.versions.node}. Medians of ${options.repeats} runs, ${PIN.length ? 'held to one core' : 'not held to one core'}.`,
);
const harmonics = { pulses: [pulseOf('B')] };
race(
  'Hydrogen, 800 nm, 1e14 W/cm2, 6 cycles: harmonics 1 to 25',
  'B',
  [
    ours('native', harmonics, ['--no-report']),
    ours('native, with the report', harmonics, []),
    ours('portable', harmonics, ['--no-report', '--device', 'portable']),
  ],
  options.peer,
  harmonicError,
  0.02,
);
const photoelectrons = { pulses: [pulseOf('A')], observe: ['photoelectrons'] };
race(
  'Hydrogen, 400 nm, 1e14 W/cm2, 6 cycles: photoelectrons',
  'A',
  [
    ours('native', photoelectrons, ['--no-report']),
    ours('native, not held to one core', photoelectrons, ['--no-report'], false),
    ours('portable', photoelectrons, ['--no-report', '--device', 'portable']),
  ],
  options['peer-photoelectrons'],
  (folder) => spectrumError(folder, 'A'),
  0.01,
);
scaling();
