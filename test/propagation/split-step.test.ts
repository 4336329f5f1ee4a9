import test from 'ava';
import { blockKernels } from '../../src/kernels/blocks.js';
import { Workspace } from '../../src/kernels/workspace.js';
import { fromRows } from '../../src/linalg/matrix.js';
import { SplitStepper, stepUnder } from '../../src/propagation/split-step.js';
import { near } from '../helpers.js';

/** The second coupling cancels the levels' distance, which leaves a Rabi oscillation. */
const COUPLINGS = [
  [
    [0, 4],
    [0.25, 0],
  ],
  [
    [0, 0],
    [0, 1],
  ],
].map((rows) => fromRows(rows));

test('the split step is of fourth order on a batch of Rabi oscillations, each with its own step', (t) => {
  const space = new Workspace(blockKernels({ backend: 'portable' }));
  const stepper = new SplitStepper(space, Float64Array.of(0, 1), COUPLINGS);
  const runs = [
    { rate: 0.3, end: 3 },
    { rate: 1.1, end: 4 },
  ];
  const error = (count) => {
    const start = { re: Float64Array.of(1, 0, 1, 0, 1, 0, 1, 0), im: new Float64Array(8) };
    const block = space.filled('states', start);
    for (let k = 0; k < count; k++) {
      const steps = runs.map(({ rate, end }) =>
        stepUnder((time) => [rate * Math.cos(time), -1], (k * end) / count, end / count),
      );
      stepper.advance(block, steps);
    }
    const { re, im } = space.kernels.read(block, 0, 8);
    // The upper level has −i sin(∫f dt) times 1/4 in the ket, and times 4 in the bra's conjugate.
    const errors = runs.flatMap(({ rate, end }, i) =>
      [0.25, 4].map((scale, side) => {
        const at = 4 * i + 2 * side + 1;
        return Math.hypot(re[at] / scale, im[at] / scale + Math.sin(rate * Math.sin(end)));
      }),
    );
    return Math.max(...errors);
  };
  near(t, error(16) / error(32), 16, 1);
  near(t, error(1000), 0, 1e-12);
});
