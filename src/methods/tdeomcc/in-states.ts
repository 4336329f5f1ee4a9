/**
 * Propagation in a basis of states. The coefficients are those of the ket, and then the conjugates of
 * those of the bra. In the light they lie in a batch, with those of the other points of a scan. In
 * the dark they only turn by known phases, and no step is taken.
 */
import type { ComplexVector } from '../../core/complex.js';
import type { NumericRecord } from '../../core/record.js';
import { magnitude, type MutableVector3, type Vector3 } from '../../core/vector.js';
import type { StateVector } from '../../electronic/cc/linearized.js';
import {
  type Block,
  type BlockKernels,
  packed,
  type View,
  view,
} from '../../kernels/block-types.js';
import type { Workspace } from '../../kernels/workspace.js';
import { combine, type Matrix } from '../../linalg/matrix.js';
import type { Side } from '../../linalg/operator.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { type BatchScheme, type BatchSlot, joinBatch } from '../../propagation/batch.js';
import {
  type CoupledStep,
  SplitStepper,
  stepUnder,
  storedTransposes,
} from '../../propagation/split-step.js';
import { timeTolerance } from '../../pulse/pulse.js';
import type { EomBasis } from './basis.js';
import { termsInStates } from './equations.js';
import type { EomPropagator, EomStart, Expectations } from './settings.js';

/** A sample is the populations Re b c, and then the dipole Re b d c along each axis. */
class StateScheme implements BatchScheme<CoupledStep, true> {
  readonly size: number;
  private readonly stepper: SplitStepper;
  private readonly dipoles: View[];

  constructor(
    private readonly space: Workspace,
    basis: EomBasis,
  ) {
    const { frequencies, couplings } = termsInStates(basis);
    this.size = 2 * frequencies.length;
    this.stepper = new SplitStepper(space, frequencies, couplings);
    this.dipoles = basis.dipoles.map((d, k) => storedTransposes(space, `dipole ${k}`, [d]));
  }

  advance(block: Block, steps: readonly CoupledStep[]): void {
    this.stepper.advance(block, steps);
  }

  measure(block: Block, { length: count }: readonly true[]): ComplexVector {
    const { space, size, dipoles } = this;
    const { kernels, ones } = space;
    const order = size / 2;
    const shape = [1, count, order] as const;
    const width = order + dipoles.length;
    const [ket, bra] = [0, order].map((offset) => view(block, { offset, row: size, column: 1 }));
    const results = view(space.block('results', count * width, true), { row: width, column: 1 });
    const work = packed(space.block('image', count * size), shape);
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

function ketAndBra({ re, im }: ComplexVector): ComplexVector[] {
  const half = re.length / 2;
  return [0, half].map((at) => ({
    re: re.subarray(at, at + half),
    im: im.subarray(at, at + half),
  }));
}

export class StatePropagator implements EomPropagator {
  private readonly slot: BatchSlot<CoupledStep, true, StateScheme>;
  /** The coefficients at the time `anchor`, unless the batch has them. */
  private held?: ComplexVector;
  private readonly turned: ComplexVector;
  /** The time for which the coefficients hold. In the dark it stays behind the present. */
  private anchor: number;
  private now: number;

  constructor(
    private readonly start: EomStart,
    kernels: BlockKernels,
  ) {
    const { basis, time } = start;
    const order = basis.driven.length;
    this.slot = joinBatch(basis, kernels, (space) => new StateScheme(space, basis));
    this.held = { re: new Float64Array(2 * order), im: new Float64Array(2 * order) };
    this.turned = structuredClone(this.held);
    this.held.re[0] = this.held.re[order] = 1;
    this.anchor = this.now = time;
  }

  get longestStep(): number {
    return this.isLit(this.now) ? this.start.longestStep : Infinity;
  }

  get queued(): Promise<void> | undefined {
    return this.slot.queued();
  }

  advance(from: number, length: number): void {
    this.now = from + length;
    if (!this.isLit(from)) return;
    const drive = (time: number): number[] => this.alongAxes(this.start.field(time));
    this.take(stepUnder(drive, from, length), from);
  }

  /** A δ function is a step of no length. The light may go off here, so the coefficients are fetched. */
  crossEdge(time: number, impulse: Vector3): void {
    this.now = time;
    if (magnitude(impulse) > 0) this.take({ length: 0, areas: this.alongAxes(impulse) }, time);
    this.hold(this.held ?? this.slot.read());
  }

  expectations(time: number): Expectations {
    const { axes, driven } = this.start.basis;
    const sample = this.held ? this.sampleAt(time) : this.slot.measure().re;
    const dipole: MutableVector3 = [0, 0, 0];
    axes.forEach((axis, k) => (dipole[axis] = sample[driven.length + k]));
    const populations = driven.map((_, n) => sample[n]);
    const excitation = driven.reduce((sum, { energy }, n) => sum + populations[n] * energy, 0);
    return { dipole, excitation, populations };
  }

  density(time: number): Matrix {
    const { space, vectors } = this.start.basis.amplitudes;
    const [ket, bra] = ketAndBra(this.at(time));
    const mixture = (side: Side, weights: Float64Array): StateVector => ({
      irrep: 0,
      reference: weights.reduce((sum, weight, n) => sum + weight * vectors[n][side].reference, 0),
      amplitudes: space.ground.multipliers.map((_, m) =>
        weights.reduce((sum, weight, n) => sum + weight * vectors[n][side].amplitudes[m], 0),
      ),
    });
    const [real, imaginary] = (['re', 'im'] as const).map((part) =>
      space.linearized.transitionDensity(mixture('left', bra[part]), mixture('right', ket[part])),
    );
    return combine(1, real, 1, imaginary);
  }

  save(): NumericRecord {
    const [ket, bra] = ketAndBra(this.at(this.anchor));
    return {
      numbers: { anchor: this.anchor, now: this.now },
      arrays: { ketRe: ket.re, ketIm: ket.im, braRe: bra.re, braIm: bra.im },
    };
  }

  restore({ numbers, arrays: { ketRe, ketIm, braRe, braIm } }: NumericRecord): void {
    this.anchor = numbers.anchor;
    this.now = numbers.now;
    this.hold({
      re: Float64Array.from([...ketRe, ...braRe]),
      im: Float64Array.from([...ketIm, ...braIm]),
    });
  }

  close(): void {
    this.slot.leave();
  }

  private alongAxes(vector: Vector3): number[] {
    return this.start.basis.axes.map((axis) => vector[axis]);
  }

  /** Whether any light is on between `time` and the next edge. */
  private isLit(time: number): boolean {
    const inside = time + 2 * timeTolerance(time);
    return this.start.laser.pulses.some(({ start, end }) => start <= inside && inside < end);
  }

  private hold(coefficients: ComplexVector): void {
    this.held = coefficients;
    this.slot.expect(undefined);
  }

  private take(step: CoupledStep, from: number): void {
    if (this.held) {
      this.slot.write(this.at(from));
      this.slot.expect(true);
      this.held = undefined;
    }
    this.slot.advance(step);
    this.anchor = from + step.length;
  }

  /** The coefficients at `time`, to which no light falls from the anchor on. They hold until the next call. */
  private at(time: number): ComplexVector {
    const { held, turned } = this;
    const elapsed = time - this.anchor;
    if (!held || Math.abs(elapsed) <= timeTolerance(time)) return held ?? this.slot.read();
    const { driven } = this.start.basis;
    for (let n = 0; n < driven.length; n++) {
      const cos = Math.cos(driven[n].energy * elapsed);
      const sin = Math.sin(driven[n].energy * elapsed);
      for (let at = n; at < held.re.length; at += driven.length) {
        turned.re[at] = held.re[at] * cos + held.im[at] * sin;
        turned.im[at] = held.im[at] * cos - held.re[at] * sin;
      }
    }
    return turned;
  }

  /** The numbers of `StateScheme.measure`, in the dark. The phases cancel in the populations. */
  private sampleAt(time: number): number[] {
    const { driven, dipoles } = this.start.basis;
    const order = driven.length;
    const { re, im } = this.at(this.anchor);
    const sample = driven.map((_, n) => re[order + n] * re[n] + im[order + n] * im[n]);
    const [ket, bra] = ketAndBra(this.at(time));
    for (const { data } of dipoles) {
      let dipole = 0;
      for (let m = 0; m < order; m++) {
        dipole +=
          bra.re[m] * dotProduct(ket.re, data, m * order) +
          bra.im[m] * dotProduct(ket.im, data, m * order);
      }
      sample.push(dipole);
    }
    return sample;
  }
}
