/** The steps of `SplitStepper` and the samples, on the coefficients of a whole scan in a device's memory. */
import { complex, type ComplexVector } from '../../core/complex.js';
import { type Block, packed, view, type View } from '../../kernels/block-types.js';
import type { Workspace } from '../../kernels/workspace.js';
import { complexOf } from '../../linalg/complex-matrix.js';
import { type Matrix, transpose } from '../../linalg/matrix.js';
import { actExponentially } from '../../propagation/block-exponential.js';
import { infinityNorm } from '../../linalg/exponential.js';
import type { Scheme } from '../../propagation/resident-batch.js';
import { DRIFTS, KICKS, type Step } from '../../propagation/split-step.js';
import type { Batch } from './batch.js';

/** A state is the ket and then the conjugate of the bra. Its sample is the populations and then the dipole. */
export class StateScheme implements Scheme<Step, true> {
  readonly size: number;
  private readonly order: number;
  private readonly frequencies: View;
  /** Vectors are rows, so the ket has the transpose and the bra the matrix itself. */
  private readonly couplings: { readonly matrices: View; readonly norm: number }[];
  private readonly dipoles: View[];

  constructor(
    private readonly space: Workspace,
    { frequencies, couplings }: Pick<Batch, 'frequencies' | 'couplings'>,
    dipoles: readonly Matrix[],
  ) {
    const order = (this.order = frequencies.length);
    const stored = (name: string, matrices: Matrix[]): View => {
      const re = new Float64Array(matrices.length * order ** 2);
      matrices.forEach(({ data }, i) => re.set(data, i * order ** 2));
      return packed(space.filled(name, { re }), [matrices.length, order, order]);
    };
    this.size = 2 * order;
    this.frequencies = view(space.filled('frequencies', { re: frequencies }), { column: 1 });
    this.dipoles = dipoles.map((dipole, k) => stored(`dipole ${k}`, [transpose(dipole)]));
    this.couplings = couplings.map((coupling, k) => {
      const sides = [transpose(coupling), coupling];
      const norm = Math.max(...sides.map((side) => infinityNorm(complexOf(side))));
      return { matrices: stored(`coupling ${k}`, sides), norm };
    });
  }

  advance(block: Block, steps: readonly Step[]): void {
    const { space, order, couplings } = this;
    const shape = [2, steps.length, order] as const;
    const states = view(block, { item: order, row: this.size, column: 1 });
    const width = 1 + steps[0].strengths.length;
    const re = new Float64Array(steps.length * width);
    steps.forEach(({ length, strengths }, i) => {
      const areas = strengths.map((f, at) => KICKS[Math.floor(at / couplings.length)] * length * f);
      re.set([length, ...areas], i * width);
    });
    const numbers = space.filled('steps', { re });
    DRIFTS.forEach((share, stage) => {
      space.kernels.apply({
        ...{ kind: 'turn', shape, factor: complex(0, -share), x: view(numbers, { row: width }) },
        ...{ z: this.frequencies, y: states, out: states },
      });
      if (stage === KICKS.length) return;
      const maps = couplings.map(({ matrices: b, norm }, k) => {
        const offset = 1 + stage * couplings.length + k;
        return {
          weights: view(numbers, { offset, row: width }),
          norm: norm * Math.max(...steps.map((_, i) => Math.abs(re[offset + i * width]))),
          apply: (a: View, out: View) => space.kernels.multiply({ shape, depth: order, a, b, out }),
        };
      });
      actExponentially(space, maps, states, shape);
    });
  }

  measure(block: Block, { length: count }: readonly true[]): ComplexVector {
    const { space, order, dipoles } = this;
    const { kernels, ones } = space;
    const shape = [1, count, order] as const;
    const width = order + dipoles.length;
    const [ket, bra] = [0, order].map((offset) =>
      view(block, { offset, row: this.size, column: 1 }),
    );
    const results = view(space.block('results', count * width, true), { row: width, column: 1 });
    const work = packed(space.block('image', count * this.size), shape);
    kernels.apply({ kind: 'sum', shape, x: bra, y: ket, out: results });
    dipoles.forEach((b, k) => {
      kernels.multiply({ shape, depth: order, a: ket, b, out: work });
      kernels.apply({ kind: 'sum', shape, x: bra, y: work, out: work });
      const out = { ...results, offset: order + k };
      kernels.multiply({ shape: [1, count, 1], depth: order, a: work, b: ones, out });
    });
    return kernels.read(results.block, 0, count * width);
  }
}
