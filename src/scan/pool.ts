import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StaticPool } from 'node-worker-threads-pool';
import { PoolWorker } from 'node-worker-threads-pool/dist/poolWorker.js';
import { messageOf } from '../core/errors.js';
import { packagePath } from '../core/package.js';
import type { ExecuteOptions } from '../run/execute.js';
import { type PointOutcome, recordFailure } from './point.js';
import type { PointFacts, PointFailure } from './survey.js';
import { sharedTargets } from './targets.js';
import type { Request, WorkerSetup } from './worker.js';

type Setup = Omit<WorkerSetup, 'stop' | 'fractions'>;
type Listeners = Pick<ExecuteOptions, 'signal' | 'onProgress' | 'onWarning'>;
type Serve = (request: Request) => Promise<PointOutcome>;

const PROGRESS_INTERVAL_IN_MS = 200;
/** Left alone, V8 would in time give each thread's short-lived objects eight times as much. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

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

/** Hands points to the threads one at a time. A lane is one thread's worth of work. */
class Dispatcher {
  readonly failures: PointFailure[] = [];
  private readonly pool: StaticPool<Serve>;
  private readonly setup: WorkerSetup;
  /** The longest point comes off first, so that no thread is left alone with it at the end. */
  private readonly waiting: PointFacts[];
  private readonly shared: Set<string>;
  private readonly preparations = new Map<string, Promise<unknown>>();
  private readonly secondsInLane: number[];
  private readonly seconds: number;
  private secondsDone = 0;

  constructor(
    points: readonly PointFacts[],
    lanes: number,
    setup: Setup,
    private readonly listeners: Listeners,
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
    };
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
    for (let facts; (facts = this.waiting.pop());) {
      this.secondsInLane[lane] = facts.seconds;
      const outcome = await this.run(facts, lane);
      if (outcome.status === 'interrupted') return;
      if (outcome.status === 'failed') {
        this.failures.push({ point: facts.point, error: outcome.error });
        this.listeners.onWarning?.(`point ${facts.point} failed: ${outcome.error}`);
      }
      this.secondsDone += facts.seconds;
      this.setup.fractions[lane] = 0;
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async run({ point, target }: PointFacts, lane: number): Promise<PointOutcome> {
    const request = { point, lane, sharesTarget: this.shared.has(target) };
    if (request.sharesTarget && !this.preparations.has(target))
      this.preparations.set(target, this.pool.exec({ ...request, action: 'prepare' }));
    try {
      await this.preparations.get(target);
      return await this.pool.exec({ ...request, action: 'run' });
    } catch (crash) {
      const error = `its thread stopped (${messageOf(crash)})`;
      recordFailure(this.setup.out, this.setup.header, point, error);
      return { status: 'failed', error };
    }
  }
}

/** Runs `points` on `lanes` threads, and gives those that failed. On the signal they checkpoint, and it returns early. */
export async function runOnPool(
  points: readonly PointFacts[],
  lanes: number,
  setup: Setup,
  listeners: Listeners,
): Promise<PointFailure[]> {
  const { signal, onProgress } = listeners;
  if (points.length === 0 || signal?.aborted) return [];
  const dispatcher = new Dispatcher(points, lanes, setup, listeners);
  const stop = (): void => dispatcher.stop();
  signal?.addEventListener('abort', stop);
  const ended = new AbortController();
  const work = Promise.all(Array.from({ length: lanes }, (_, lane) => dispatcher.work(lane)));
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
