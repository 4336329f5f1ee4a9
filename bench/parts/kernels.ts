/** The machine's peaks, and each hot kernel's share of them within a headline case. */
import type { Row } from '../../scripts/markdown.js';
import { sum } from '../../src/core/arrays.js';
import { rounded } from '../../src/core/numbers.js';
import { adamsKernels } from '../../src/kernels/adams.js';
import { coulombKernels } from '../../src/kernels/coulomb.js';
import { denseKernels } from '../../src/kernels/dense.js';
import { floquetKernels } from '../../src/methods/floquet/kernels/index.js';
import type { PacketKernels } from '../../src/methods/tdcis/kernels/types.js';
import { packetKernels } from '../../src/methods/tdcis/kernels/index.js';
import { selectKernels } from '../../src/kernels/select.js';
import { simulate } from '../../test/helpers.js';
import { hartreeFock } from '../../test/electronic/scf/references.js';
import { BENZENE_TARGET, CASES, kicked } from '../cases.js';
import { eachCase, type Table } from '../part.js';
import { type Meter, type Tap, tap, tapCompiled, tapWith } from '../roofline/meter.js';
import { machinePeaks } from '../roofline/peaks.js';
import { randomProduct } from './gemm.js';
import { rightHandSideOf } from './right-hand-side.js';
import { waveKernels } from '../../src/kernels/waves.js';
import * as count from '../roofline/counts.js';

/** The first round also warms V8 and the caches. The quicker one counts. */
const ROUNDS = 2;

interface Workload {
  /** By the kernel's name. */
  readonly taps: Readonly<Record<string, Tap>>;
  /** It gives the work to be timed. */
  prepare(): () => unknown;
}

const running = (input: object) => () => () => simulate(input, { threads: 1, device: 'native' });

function rightHandSides(symmetry: boolean, calls: number): Workload['prepare'] {
  return () => {
    const { evaluate } = rightHandSideOf('LiF', symmetry);
    return () => Array.from({ length: calls }, evaluate);
  };
}

/** A prime, so that it does not keep step with the stages of a scheme. */
const EVOLVE_COUNTED_EVERY = 47;

function tapEvolve(packets: PacketKernels): Tap {
  const wrap = (evolve: PacketKernels['evolve'], meter: Meter): PacketKernels['evolve'] => {
    const metered = meter.metered(evolve, count.evolve);
    return (own, { overlapped, ...rest }) =>
      metered(own, { ...rest, overlapped: { ...overlapped, run: meter.apart(overlapped.run) } });
  };
  return tapWith(packets, 'evolve', wrap, EVOLVE_COUNTED_EVERY);
}

function workloads(): Record<string, Workload> {
  const backend = selectKernels('native').kernels;
  const waves = waveKernels(backend);
  const [packets, floquet] = [packetKernels(backend), floquetKernels(backend)];
  const [dense, adams] = [denseKernels(backend), adamsKernels(backend)];
  const wholeList = { 'dense: all steps': tapCompiled(dense, 'compile', count.steps) };
  const { atoms, basis } = BENZENE_TARGET;
  return {
    harmonics: {
      prepare: running(CASES.harmonics.input),
      taps: {
        'waves: sweep': tap(waves, 'sweep', count.sweep),
        'waves: boost': tap(waves, 'boost', count.boost),
      },
    },
    tdcis: {
      prepare: running(CASES.tdcis.input),
      taps: {
        'packets: solve': tapCompiled(packets, 'solver', count.solves),
        'packets: couple': tap(packets, 'couple', count.couple),
        'packets: evolve': tapEvolve(packets),
      },
    },
    floquet: {
      prepare: running(CASES.floquet.input),
      taps: {
        'floquet: product': tap(floquet, 'addProduct', count.addProduct),
        'floquet: resolvent': tap(floquet, 'solve', count.resolvent),
      },
    },
    'hf-benzene': {
      prepare: () => () => hartreeFock({ atoms, basis }, { accuracy: 'normal' }),
      taps: {
        'coulomb: repel': tap(coulombKernels(backend), 'repel', count.repel),
        'dense: gemm': tap(dense, 'gemm', count.gemm),
      },
    },
    '2000 × 2000 × 2000': {
      prepare: () => randomProduct([2000, 2000, 2000, 'NN']).multiply,
      taps: { 'dense: gemm': tap(dense, 'gemm', count.gemm) },
    },
    'rhs-lif, C2v': { prepare: rightHandSides(true, 50), taps: wholeList },
    'rhs-lif, C1': { prepare: rightHandSides(false, 10), taps: wholeList },
    'rtcc-lif, to 1 a.u.': {
      prepare: running(kicked('LiF', 1)),
      taps: {
        'adams: evolve': tap(adams, 'evolve', count.predict),
        'adams: record': tap(adams, 'record', count.record),
      },
    },
  };
}

function rowOf(kernel: string, meter: Meter, wholeSeconds: number): Row {
  const { calls, seconds, flops, bytes, bounds } = meter;
  if (!(flops > 0)) throw new Error(`no work of ${kernel} was counted`);
  const [[bound]] = [...bounds].sort((a, b) => b[1] - a[1]);
  const percent = (share: number): string => `${rounded(100 * share, 2)}%`;
  return {
    kernel,
    'µs a call': rounded((1e6 * seconds) / calls),
    'of the case': percent(seconds / wholeSeconds),
    'GFLOP/s': rounded(flops / seconds / 1e9),
    'GB/s': rounded(bytes / seconds / 1e9),
    'bound by': bound,
    'of that peak': percent(sum([...bounds.values()]) / seconds),
  };
}

async function measure({ taps, prepare }: Workload): Promise<Row[]> {
  const installed = Object.values(taps).map((install) => install());
  const meters = installed.map(([meter]) => meter);
  try {
    const work = prepare();
    let best = { seconds: Infinity, rows: [] as Row[] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const meter of meters) meter.reset();
      const start = performance.now();
      await work();
      const seconds = (performance.now() - start) / 1000 - sum(meters.map((each) => each.overhead));
      const rows = Object.keys(taps).map((kernel, i) => rowOf(kernel, meters[i], seconds));
      if (seconds < best.seconds) best = { seconds, rows };
    }
    return best.rows;
  } finally {
    for (const [, remove] of installed) remove();
  }
}

export const peaks: Table = async () => {
  const { flopsPerSecond, levels } = machinePeaks();
  return [
    { 'peak of one core': 'flops', rate: `${rounded(flopsPerSecond / 1e9)} GFLOP/s` },
    ...levels.map(({ name, probe, bytesPerSecond }) => ({
      'peak of one core': `${name}, through ${probe / 2 ** 20} MiB`,
      rate: `${rounded(bytesPerSecond / 1e9)} GB/s`,
    })),
  ];
};

export const kernels: Table = (options) => eachCase(workloads(), options, measure);
