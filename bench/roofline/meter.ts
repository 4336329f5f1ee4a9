/** Times the calls of a kernel while a real calculation makes them, and adds up their work. */
import { boundOf, type Work } from './peaks.js';

type Kernel<Args extends unknown[]> = (...args: Args) => unknown;

export class Meter {
  calls = 0;
  seconds = 0;
  /** Spent on counting, and so no part of the calculation. */
  overhead = 0;
  flops = 0;
  bytes = 0;
  /** The least seconds that the peaks allow, by the peak that sets them. */
  readonly bounds = new Map<string, number>();

  /** @param every where counting is dear, one call in so many stands for them all. */
  constructor(private readonly every = 1) {}

  reset(): void {
    this.calls = this.seconds = this.overhead = this.flops = this.bytes = 0;
    this.bounds.clear();
  }

  private add(work: Work): void {
    const [name, seconds] = boundOf(work);
    this.flops += this.every * work.flops;
    this.bytes += this.every * work.bytes;
    this.bounds.set(name, (this.bounds.get(name) ?? 0) + this.every * seconds);
  }

  /** For other work that the kernel calls back, and whose time is not its own. */
  apart(work: () => void): () => void {
    return () => {
      const started = performance.now();
      work();
      this.seconds -= (performance.now() - started) / 1000;
    };
  }

  metered<Args extends unknown[]>(
    kernel: Kernel<Args>,
    count: (...args: Args) => Work,
  ): Kernel<Args> {
    return (...args) => {
      const called = performance.now();
      if (this.calls++ % this.every === 0) this.add(count(...args));
      const started = performance.now();
      const result = kernel(...args);
      this.seconds += (performance.now() - started) / 1000;
      this.overhead += (started - called) / 1000;
      return result;
    };
  }
}

/** Puts a meter on a kernel. It gives the meter, and the function that takes it off again. */
export type Tap = () => [Meter, () => void];

export function tapWith<Name extends string, Member>(
  family: Record<Name, Member>,
  name: Name,
  wrap: (original: Member, meter: Meter) => Member,
  every?: number,
): Tap {
  return () => {
    const [meter, original] = [new Meter(every), family[name]];
    family[name] = wrap(original, meter);
    return [meter, () => void (family[name] = original)];
  };
}

export function tap<Name extends string, Args extends unknown[]>(
  family: NoInfer<Record<Name, Kernel<Args>>>,
  name: Name,
  count: (...args: Args) => Work,
): Tap {
  const wrap = (kernel: Kernel<Args>, meter: Meter): Kernel<Args> => meter.metered(kernel, count);
  return tapWith(family, name, wrap);
}

/** For a kernel that is first compiled from a list, and then called. */
export function tapCompiled<Name extends string, List>(
  family: NoInfer<Record<Name, (list: List) => Kernel<never[]>>>,
  name: Name,
  count: (list: List) => Work,
): Tap {
  return tapWith<Name, (list: List) => Kernel<never[]>>(
    family,
    name,
    (compile, meter) => (list) => {
      let work: Work | undefined;
      return meter.metered(compile(list), () => (work ??= count(list)));
    },
  );
}
