/** Whole processes, checked and then timed beside their peers. */
import type { Row } from '../../scripts/markdown.js';
import { rounded } from '../../src/core/numbers.js';
import { type Case, CASES, checked, LONG_CASES } from '../cases.js';
import { eachCase, megabytes, type Options, type Peer, type Table, verdict } from '../part.js';
import { psi4Runner } from '../psi4.js';
import {
  costOf,
  type Manner,
  type Process,
  race,
  runner,
  timeAttoprop,
  timeProcess,
} from '../timing.js';

const MOST_SECONDS_TO_START = 0.2;

type Program = () => Process & { readonly error?: string };

/** No time is kept, and no peer is started, unless the results are right. */
function ownProgram(each: Case, variant: Manner): Program {
  const start = runner(each, { ...each.manner, ...variant });
  return () => {
    const run = start();
    return { ...run, error: checked(each.errors(run)) };
  };
}

function peerProgram(each: Case, { command }: Peer): Program {
  if (each.command !== 'states') return () => timeProcess(['sh', '-c', command]);
  const start = psi4Runner(command, each.input);
  return () => {
    const run = start();
    const summary = { results: { hfEnergy: Number(run.output) } };
    return { ...run, error: checked(each.errors({ ...run, folder: '', summary })) };
  };
}

function limitsOf({ mostSeconds, mostMegabytes }: Case, runs: readonly Process[]): string {
  const { seconds, bytes } = costOf(runs);
  const aims: [string, boolean][] = [];
  if (mostSeconds) aims.push([`under ${mostSeconds} s`, seconds < mostSeconds]);
  if (mostMegabytes) aims.push([`under ${mostMegabytes} MB`, megabytes(bytes) < mostMegabytes]);
  return verdict(...aims);
}

function measure(each: Case, name: string, options: Options): Row[] {
  const own = Object.entries({ attoprop: {}, ...each.variants });
  const peers = options.peers.filter((peer) => peer.case === name);
  const runs = race(
    [
      ...own.map(([, variant]) => ownProgram(each, variant)),
      ...peers.map((peer) => peerProgram(each, peer)),
    ],
    options.repeats,
  );
  return runs.map((itsRuns, i) => {
    const { seconds, bytes } = costOf(itsRuns);
    const ratio = seconds / costOf(runs[0]).seconds;
    const peer = i < own.length ? undefined : peers[i - own.length];
    const least = peer?.counts ? each.leastRatio : undefined;
    const lead = least === undefined ? '' : verdict([`at least ${least}`, ratio >= least]);
    return {
      program: peer?.name ?? own[i][0],
      error: peer || i === 0 ? itsRuns[0].error : undefined,
      seconds: rounded(seconds),
      MB: peer ? undefined : megabytes(bytes),
      ratio: i === 0 ? undefined : rounded(ratio),
      aim: peer ? lead : limitsOf(each, itsRuns),
    };
  });
}

function startUp({ repeats }: Options): Row[] {
  const [runs] = race([() => timeAttoprop(['--help'])], repeats);
  const { seconds, bytes } = costOf(runs);
  const aim = verdict([`under ${MOST_SECONDS_TO_START} s`, seconds < MOST_SECONDS_TO_START]);
  const cost = { seconds: rounded(seconds, 2), MB: megabytes(bytes) };
  return [{ program: 'attoprop', error: '', ...cost, ratio: '', aim }];
}

const tableOf =
  (cases: Readonly<Record<string, Case>>): Table =>
  (options) =>
    eachCase(cases, options, (each, name) => measure(each, name, options));

export const methods: Table = async (options) => [
  ...(await eachCase({ '`--help`': options }, options, startUp)),
  ...(await tableOf(CASES)(options)),
];

export const long = tableOf(LONG_CASES);
