/**
 * The states of many runs, kept in a backend's memory and stepped together. Each run asks for its own
 * step, and all that were asked for are taken by the same launches. So are the samples.
 */
import { setImmediate } from 'node:timers/promises';
import { range } from '../core/arrays.js';
import type { ComplexVector } from '../core/complex.js';
import { type Block, type BlockKernels, view } from '../kernels/block-types.js';
import { Workspace } from '../kernels/workspace.js';

/** What a method does to states that lie one after the other, from the start of a block. */
export interface BatchScheme<Step, Probe> {
  /** The complex numbers of one state. */
  readonly size: number;
  advance(states: Block, steps: readonly Step[]): void;
  /** Equally many numbers for each state, one state after the other. It leaves the states as they are. */
  measure(states: Block, probes: readonly Probe[]): ComplexVector;
}

interface SlotState<Step, Probe> {
  readonly index: number;
  /** The step that waits to be taken. */
  step?: Step;
  /** What a sample needs to know. A state without it is not sampled. */
  probe?: Probe;
  measured?: ComplexVector;
}

/** One run's state in a batch. */
export interface BatchSlot<Step, Probe, Kind> {
  readonly scheme: Kind;
  /** See `Propagator.queued`. */
  queued(): Promise<void> | undefined;
  write(state: ComplexVector): void;
  read(): ComplexVector;
  advance(step: Step): void;
  /** Says how the state is to be sampled once it has taken its steps, or that it will not be. */
  expect(probe: Probe | undefined): void;
  measure(): ComplexVector;
  /** The last to leave releases the batch's memory. */
  leave(): void;
}

const batches = new Map<unknown, unknown>();

class Batch<Step, Probe, Kind extends BatchScheme<Step, Probe>> {
  private readonly places = new Set<SlotState<Step, Probe>>();
  private readonly space: Workspace;
  private readonly scheme: Kind;
  private capacity = 0;
  private turn?: Promise<void>;
  /** After a fault nothing is known of the states, and none may be saved. */
  private fault?: { readonly error: unknown };

  constructor(
    private readonly key: unknown,
    kernels: BlockKernels,
    create: (space: Workspace) => Kind,
  ) {
    this.space = new Workspace(kernels);
    this.scheme = this.guarded(() => create(this.space));
    batches.set(key, this);
  }

  admit(): BatchSlot<Step, Probe, Kind> {
    const { places, scheme, space } = this;
    const taken = new Set([...places].map(({ index }) => index));
    const place: SlotState<Step, Probe> = {
      index: range(0, taken.size + 1).findIndex((i) => !taken.has(i)),
    };
    if (place.index >= this.capacity) this.guarded(() => this.grow());
    places.add(place);
    const offset = place.index * scheme.size;
    const settled = <T>(action: () => T): T =>
      this.guarded(() => {
        if (place.step) this.flush();
        return action();
      });
    return {
      scheme,
      queued: () => (place.step && places.size > 1 ? this.nextFlush() : undefined),
      write: (state) =>
        settled(() => {
          space.kernels.write(this.states, offset, state);
          place.measured = undefined;
        }),
      read: () => settled(() => space.kernels.read(this.states, offset, scheme.size)),
      advance: (step) => settled(() => Object.assign(place, { step, measured: undefined })),
      expect: (probe) => Object.assign(place, { probe, measured: undefined }),
      measure: () => settled(() => place.measured ?? this.measureWith(place)),
      leave: () => {
        if (places.delete(place) && places.size === 0) this.end();
      },
    };
  }

  private get states(): Block {
    return this.space.block(`${this.capacity} states`, this.capacity * this.scheme.size);
  }

  private guarded<T>(action: () => T): T {
    if (this.fault) throw this.fault.error;
    try {
      return action();
    } catch (error) {
      this.fault = { error };
      this.forget();
      if (this.places.size === 0) this.end();
      throw error;
    }
  }

  private forget(): void {
    if (batches.get(this.key) === this) batches.delete(this.key);
  }

  private end(): void {
    this.forget();
    try {
      this.space.releaseAll();
      this.space.kernels.rest();
    } catch (error) {
      // The first fault is the one to tell.
      if (!this.fault) throw error;
    }
  }

  private grow(): void {
    const { capacity, space, scheme } = this;
    const before = capacity > 0 ? view(this.states, { column: 1 }) : undefined;
    this.capacity = Math.max(1, 2 * capacity);
    if (!before) return;
    const out = view(this.states, { column: 1 });
    space.kernels.apply({ kind: 'sum', shape: [1, 1, capacity * scheme.size], y: before, out });
    space.release(`${capacity} states`);
  }

  /** Resolves once every other run on this thread has come to wait for something too. */
  private nextFlush(): Promise<void> {
    return (this.turn ??= setImmediate().then(() => {
      this.turn = undefined;
      this.guarded(() => this.flush());
    }));
  }

  private inOrder(): SlotState<Step, Probe>[] {
    return [...this.places].sort((a, b) => a.index - b.index);
  }

  /** The states of these places without gaps, and the function that puts them back. */
  private gather(chosen: readonly SlotState<Step, Probe>[]): [Block, () => void] {
    const { space, states, scheme } = this;
    if (chosen.every(({ index }, i) => index === i)) return [states, () => {}];
    const indices = space.filled('places', { re: Float64Array.from(chosen, ({ index }) => index) });
    const block = space.block('gathered', this.capacity * scheme.size);
    const [all, some] = [states, block].map((from) => view(from, { item: scheme.size, column: 1 }));
    const move = { shape: [chosen.length, 1, scheme.size], x: view(indices, { item: 1 }) } as const;
    space.kernels.apply({ kind: 'pick', ...move, y: all, out: some });
    return [block, () => space.kernels.apply({ kind: 'place', ...move, y: some, out: all })];
  }

  private flush(): void {
    const waiting = this.inOrder().filter(({ step }) => step);
    if (waiting.length === 0) return;
    const [states, putBack] = this.gather(waiting);
    this.scheme.advance(
      states,
      waiting.map(({ step }) => step as Step),
    );
    putBack();
    for (const place of waiting) place.step = undefined;
  }

  /** Samples every state that is due, since the other runs are likely to ask next. */
  private measureWith(asking: SlotState<Step, Probe>): ComplexVector {
    const due = this.inOrder().filter(({ step, probe, measured }) => probe && !step && !measured);
    if (!due.includes(asking)) throw new RangeError('The state does not expect to be sampled');
    const probes = due.map(({ probe }) => probe as Probe);
    const { re, im } = this.scheme.measure(this.gather(due)[0], probes);
    const count = re.length / due.length;
    due.forEach((place, i) => {
      const [from, to] = [i * count, (i + 1) * count];
      place.measured = { re: re.subarray(from, to), im: im.subarray(from, to) };
    });
    return asking.measured as ComplexVector;
  }
}

/** A place in this thread's batch with that `key`. The first to come creates its scheme. */
export function joinBatch<Step, Probe, Kind extends BatchScheme<Step, Probe>>(
  key: unknown,
  kernels: BlockKernels,
  create: (space: Workspace) => Kind,
): BatchSlot<Step, Probe, Kind> {
  const known = batches.get(key) as Batch<Step, Probe, Kind> | undefined;
  return (known ?? new Batch<Step, Probe, Kind>(key, kernels, create)).admit();
}
