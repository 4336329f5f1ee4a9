import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StaticPool } from 'node-worker-threads-pool';
import { PoolWorker } from 'node-worker-threads-pool/dist/poolWorker.js';
import { messageOf } from '../core/errors.js';
import { packagePath } from '../core/package.js';
import { divideBudget } from '../core/threads.js';
import type { ExecuteOptions } from '../run/options.js';
import { LARGEST_DEVICE_BATCH } from './batches.js';
import { type PointOutcome, recordFailure } from './point.js';
import { findPointSummary } from './summary.js';
import type { PointFacts, PointFailure } from './survey.js';
import { sharedTargets } from './targets.js';
import type { Answer, Request, WorkerSetup } from './worker.js';

type PoolSetup = Omit<WorkerSetup, 'stop' | 'fractions' | 'threads'>;
/** The points that run at once, and the threads that they have in all. */
interface Budget {
  readonly lanes: number;
  readonly threads: number;
}
type PoolListeners = Pick<ExecuteOptions, 'signal' | 'onProgress' | 'onWarning'> & {
  /** A lane has found no more work, and its core is free. */
  readonly onIdle?: () => void;
};
type Serve = (request: Request) => Promise<Answer>;

/** Each point of a block holds its series open, and larger products are no quicker. */
const LARGEST_BLOCK = 32;
const PROGRESS_INTERVAL_IN_MS = 200;
/**
 * Left alone, V8 would in time give each thread's short-lived objects eight times as much, and
 * reserve 512 MB of address space for a few megabytes of compiled code.
 */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6, codeRangeSizeMb: 48 };

/**
 * The threads run what is built, and without Node's options. StaticPool alone would pass those on,
 * and some, such as --input-type, keep a thread from starting.
 */
function createPool(size: number, workerData: WorkerSetup): StaticPool<Serve> {
  const task = packagePath('dist', 'scan', 'thread.js');
  class PlainPool extends StaticPool<Serve> {
    protected override fill(): void {
      super.fill(
        () => new PoolWorker(task, { workerData, execArgv: [], resourceLimits: RESOURCE_LIMITS }),
      );
    }
  }
  return new PlainPool({ size, task });
}

/** Hands points to the threads one at a time, or in blocks. The lanes with work share the budget. */
class Dispatcher {
  readonly failures: PointFailure[] = [];
  private readonly pool: StaticPool<Serve>;
  private readonly setup: WorkerSetup;
  /** The longest point comes off first, so that no thread is left alone with it at the end. */
  private waiting: PointFacts[];
  private readonly shared: Set<string>;
  private readonly preparations = new Map<string, Promise<Answer>>();
  private readonly secondsInLane: number[];
  private readonly seconds: number;
  private secondsDone = 0;
  private readonly threads: number;
  private readonly working: Set<number>;

  constructor(
    private readonly points: readonly PointFacts[],
    { lanes, threads }: Budget,
    setup: PoolSetup,
    private readonly listeners: PoolListeners,
  ) {
    this.waiting = points.toSorted((a, b) => a.seconds - b.seconds || b.point - a.point);
    this.shared = sharedTargets(points);
    this.seconds = points.reduce((total, { seconds }) => total + seconds, 0);
    this.secondsInLane = new Array<number>(lanes).fill(0);
    this.setup = {
      ...setup,
      out: resolve(setup.out),
      stop: new Int32Array(new SharedArrayBuffer(4)),
      fractions: new Float64Array(new SharedArrayBuffer(8 * lanes)),
      threads: new Int32Array(new SharedArrayBuffer(4 * lanes)),
    };
    this.threads = threads;
    this.working = new Set(this.secondsInLane.keys());
    this.shareThreads();
    this.pool = createPool(lanes, this.setup);
  }

  get fraction(): number {
    const parts = this.secondsInLane.map((seconds, lane) => seconds * this.setup.fractions[lane]);
    return Math.min(1, parts.reduce((a, b) => a + b, this.secondsDone) / this.seconds);
  }

  stop(): void {
    Atomics.store(this.setup.stop, 0, 1);
    this.waiting.length = 0;
  }

  async work(lane: number): Promise<void> {
    for (let first; (first = this.waiting.pop());) {
      const block = await this.blockWith(first, lane);
      const seconds = block.reduce((total, facts) => total + facts.seconds, 0);
      this.secondsInLane[lane] = seconds;
      const outcomes = await this.run(block, lane);
      outcomes.forEach((outcome, i) => {
        if (outcome.status !== 'failed') return;
        this.failures.push({ point: block[i].point, error: outcome.error });
        this.listeners.onWarning?.(`point ${block[i].point} failed: ${outcome.error}`);
      });
      if (outcomes.some(({ status }) => status === 'interrupted')) return;
      this.secondsDone += seconds;
      this.setup.fractions[lane] = 0;
    }
    this.working.delete(lane);
    this.shareThreads();
    if (!this.listeners.signal?.aborted) this.listeners.onIdle?.();
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  /** No lane's share ever shrinks, so it may take its time to notice. */
  private shareThreads(): void {
    const shares = divideBudget(this.threads, this.working.size);
    [...this.working].forEach((lane, i) => Atomics.store(this.setup.threads, lane, shares[i]));
  }

  /** Has the point's target prepared, and adds the lane's share of those that can advance with it. */
  private async blockWith(first: PointFacts, lane: number): Promise<PointFacts[]> {
    const { point, target } = first;
    if (!this.shared.has(target)) return [first];
    // Every lane waits for the only target.
    const threads = this.points.every((facts) => facts.target === target)
      ? this.threads
      : undefined;
    const request: Request = {
      action: 'prepare',
      points: [point],
      lane,
      sharesTarget: true,
      threads,
    };
    if (!this.preparations.has(target)) this.preparations.set(target, this.pool.exec(request));
    // A crash is met again by the point's own run, which tells of it.
    const prepared = await this.preparations.get(target)?.catch(() => undefined);
    if (!prepared?.advancesInBlocks) return [first];
    const lanes = this.secondsInLane.length;
    const count = this.points.filter((facts) => facts.target === target).length;
    const largest = this.setup.device === 'opencl' ? LARGEST_DEVICE_BATCH : LARGEST_BLOCK;
    const size = Math.ceil(count / (lanes * Math.ceil(count / (lanes * largest))));
    const others = this.waiting.filter((facts) => facts.target === target).reverse();
    const taken = new Set(others.slice(0, size - 1));
    this.waiting = this.waiting.filter((facts) => !taken.has(facts));
    return [first, ...taken];
  }

  private async run(block: readonly PointFacts[], lane: number): Promise<readonly PointOutcome[]> {
    const points = block.map(({ point }) => point);
    const sharesTarget = this.shared.has(block[0].target);
    try {
      return (await this.pool.exec({ action: 'run', points, lane, sharesTarget })).outcomes;
    } catch (crash) {
      const error = `its thread stopped (${messageOf(crash)})`;
      return points.map((point) => {
        if (findPointSummary(this.setup.out, point)?.status === 'done') return { status: 'done' };
        recordFailure(this.setup.out, this.setup.header, point, error);
        return { status: 'failed', error };
      });
    }
  }
}

/** Runs `points` within the budget, and gives those that failed. On the signal they checkpoint, and it returns early. */
export async function runOnPool(
  points: readonly PointFacts[],
  budget: Budget,
  setup: PoolSetup,
  listeners: PoolListeners,
): Promise<PointFailure[]> {
  const { signal, onProgress } = listeners;
  if (points.length === 0 || signal?.aborted) return [];
  const dispatcher = new Dispatcher(points, budget, setup, listeners);
  const stop = (): void => dispatcher.stop();
  signal?.addEventListener('abort', stop);
  const ended = new AbortController();
  const work = Promise.all(
    Array.from({ length: budget.lanes }, (_, lane) => dispatcher.work(lane)),
  );
  const settled = Promise.allSettled([work]).then(() => ended.abort());
  try {
    while (!ended.signal.aborted) {
      await sleep(PROGRESS_INTERVAL_IN_MS, undefined, { signal: ended.signal }).catch(() => {});
      onProgress?.({ fraction: dispatcher.fraction });
    }
    await work;
    return dispatcher.failures;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    await settled;
    await dispatcher.close();
  }
}
