import { roundUpToMultiple } from '../../../core/numbers.js';
import type { Clouds, Selection } from '../../../kernels/clouds.js';
import { coulombKernels } from '../../../kernels/coulomb.js';
import type { Backend } from '../../../kernels/backend.js';
import { LANES } from '../../../kernels/wave-types.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { Scratch } from '../scratch.js';

/** The first `size` clouds, which must be all. */
export function everyCloud(clouds: Clouds, size: number): Selection {
  const countTo = (length: number): Int32Array => new Int32Array(length).map((_, i) => i);
  return { clouds, size, slots: countTo(size), chosen: countTo(clouds.layout.length / 2 - 1) };
}

/** The function that selects clouds, in the order of their first mention, from `total`. */
export function selector(clouds: Clouds, total: number): (wanted: Iterable<number>) => Selection {
  const { layout, shares } = clouds;
  const count = layout.length / 2 - 1;
  const holders = Array.from({ length: total }, (): number[] => []);
  for (let gaussian = 0; gaussian < count; gaussian++) {
    for (let share = layout[2 * gaussian + 1]; share < layout[2 * gaussian + 3]; share++) {
      holders[shares[2 * share]].push(gaussian);
    }
  }
  return (wanted) => {
    const slots = new Int32Array(total).fill(-1);
    const isChosen = new Uint8Array(count);
    const chosen: number[] = [];
    let size = 0;
    for (const cloud of wanted) {
      if (slots[cloud] >= 0) continue;
      slots[cloud] = size++;
      for (const gaussian of holders[cloud]) {
        if (!isChosen[gaussian]) chosen.push(gaussian);
        isChosen[gaussian] = 1;
      }
    }
    return { clouds, size, slots, chosen: new Int32Array(chosen).sort() };
  };
}

/** (bra|ket), by their slots. The last columns may be padding. */
export function repulsionBetween(
  bra: Selection,
  ket: Selection,
  threshold: number,
  backend: Backend,
  scratch = new Scratch(),
): Matrix {
  const out = scratch.zeros(bra.size, roundUpToMultiple(ket.size, LANES));
  coulombKernels(backend).repel(bra, ket, threshold, out.data, out.columns);
  return out;
}
