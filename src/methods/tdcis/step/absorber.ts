import { sum } from '../../../core/arrays.js';
import { remembered } from '../../../core/remembered.js';
import { absorberProfile, type AbsorberSettings } from '../../../electronic/radial/absorber.js';
import { type ComplexMatrix, complexZeros } from '../../../linalg/complex-matrix.js';
import { addMultiple } from '../../../linalg/real-vector.js';
import type { AbsorberPass, PackedTerms } from '../kernels/types.js';
import { coherentPairs, type TdcisModel } from '../model.js';
import { cosineTerms, densityFrom, densityTerms, lostMomentumTerms } from '../moments.js';
import { packer } from '../packets.js';
import type { Ion } from './ion.js';

/** exp(−W duration), and the sums of what it takes away. */
interface Mask {
  readonly mask: Float64Array;
  readonly losses: (lMax: number) => PackedTerms;
  readonly sums: Float64Array;
}

/** A whole step and its half, the same for an odd step beside an edge, and none. */
const MASKS_KEPT = 5;

/**
 * The complex absorbing potential (CAP), and the accounts of what it has taken. Each ion goes on in the
 * light, so that the density matrix is that of equation (30) of Greenman et al. The electrons go on as free ones, by
 * Ehrenfest's theorem, so that the dipole does not feel their absorption.
 */
export class Absorber {
  /** The ions' density matrix, carried back to the start of the run. */
  private readonly density: ComplexMatrix;
  /** The ions' density matrix of one absorption, at its own time. */
  private readonly lost: ComplexMatrix;
  /** By channel: the electrons' number, ⟨z⟩ and ⟨p_z⟩. */
  private readonly count: Float64Array;
  readonly position: Float64Array;
  private readonly momentum: Float64Array;
  private readonly profile: Float64Array;
  private readonly firstRow: number;
  private readonly pairs: readonly (readonly number[])[];
  private readonly masks = new Map<number, Mask>();

  constructor(
    private readonly model: TdcisModel,
    private readonly ion: Ion,
    settings: AbsorberSettings,
  ) {
    const { grid, channels } = model;
    this.density = complexZeros(channels.length, channels.length);
    this.lost = complexZeros(channels.length, channels.length);
    this.count = new Float64Array(channels.length);
    this.position = this.count.slice();
    this.momentum = this.count.slice();
    this.profile = absorberProfile(grid, grid.box, settings);
    const start = this.profile.findIndex((value) => value > 0);
    this.firstRow = start < 0 ? grid.size : grid.laplacian(0).first[start];
    this.pairs = coherentPairs(channels);
  }

  get total(): number {
    return sum(this.count);
  }

  /** Adds the present density matrix of the ions whose electrons were absorbed. */
  addIonsTo(density: ComplexMatrix): void {
    this.ion.addForwards(density, this.density);
  }

  moveFreely(step: number): void {
    addMultiple(this.position, step, this.momentum);
  }

  interact(impulse: number): void {
    addMultiple(this.momentum, -impulse, this.count);
  }

  /** The kernel's part of an absorption. `add` then enters its sums in the accounts. */
  absorption(lMax: number, duration: number): AbsorberPass {
    const { masks, model } = this;
    if (masks.size > MASKS_KEPT) masks.clear();
    const { mask, losses, sums } = remembered(masks, duration, () => this.maskFor(duration));
    const row = duration > 0 ? this.firstRow : model.grid.size;
    return { row, losses: losses(lMax), sums, mask };
  }

  add({ sums }: AbsorberPass): void {
    const { pairs, lost } = this;
    const channels = lost.rows;
    this.ion.addBackwards(this.density, densityFrom(pairs, sums, lost));
    for (let c = 0; c < channels; c++) {
      this.count[c] += lost.re[c * channels + c];
      this.position[c] += sums[2 * (pairs.length + c)];
    }
    const first = pairs.length + channels;
    const each = (sums.length / 2 - first) / channels;
    for (let t = first; t < sums.length / 2; t++)
      this.momentum[Math.floor((t - first) / each)] += sums[2 * t + 1];
  }

  /** The arrays themselves, by their names in checkpoints. */
  get accounts(): Record<string, Float64Array> {
    const { density, count, position, momentum } = this;
    return { re: density.re, im: density.im, count, position, momentum };
  }

  private maskFor(duration: number): Mask {
    const { model } = this;
    const { radius, size } = model.grid;
    const mask = this.profile.map((value) => Math.exp(-value * duration));
    const loss = this.profile.map((value) => -Math.expm1(-2 * value * duration));
    const moment = loss.map((value, j) => value * radius[j]);
    const losses = [
      ...densityTerms(model, loss),
      ...cosineTerms(model, moment),
      ...lostMomentumTerms(model, mask),
    ];
    return { mask, losses: packer(losses, size), sums: new Float64Array(2 * losses.length) };
  }
}
