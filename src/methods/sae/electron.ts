import { absorberProfile } from '../../atom/absorber.js';
import { stateExtent } from '../../atom/bound-states.js';
import type { ChannelRule } from '../../atom/channels.js';
import { rowsWithin } from '../../atom/radial-grid.js';
import { roundUpToMultiple } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import { magnitude, scaled, type Vector3, ZERO } from '../../core/vector.js';
import { type Kernels, LANES } from '../../kernels/kernels.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import type { Atom } from './atom.js';
import { EdgeWatch } from './edge-watch.js';
import { FreeStep } from './free-step.js';
import { Operators } from './operators.js';
import type { Component } from './projection.js';
import type { SaeNumerics } from './settings.js';
import type { Splitting } from './splitting.js';
import { WaveFunction } from './wave-function.js';

/** Steps that agree this closely are one step, cut from intervals that differ by rounding. */
const SAME_STEP = 1e-10;

export interface ElectronSetup {
  readonly kernels: Kernels;
  readonly atom: Atom;
  readonly numerics: SaeNumerics;
  readonly splitting: Splitting;
  readonly rule: ChannelRule;
  readonly initial: readonly Component[];
}

/**
 * The remainder allowed in a series at each row. Where the initial state lives, an error in the
 * norm would be mistaken for ionization, so it must be at the level of rounding.
 */
function seriesTolerance({ atom, numerics, initial }: ElectronSetup): Float64Array {
  const tolerance = new Float64Array(atom.hamiltonian.grid.size);
  for (let j = tolerance.length - 1, beyond = 0; j >= 0; j--) {
    for (const { state } of initial) beyond += (state.vector[j] ?? 0) ** 2;
    tolerance[j] = Math.min(1e-3 * numerics.tolerance, 1e-15 / beyond);
  }
  return tolerance;
}

/** One electron's wave function under the split step, in a basis that grows with it. */
export class Electron {
  readonly wave: WaveFunction;
  readonly watch: EdgeWatch;
  /** The energy that is taken off the Hamiltonian. */
  readonly energy: number;
  operators: Operators;
  private readonly tolerance: Float64Array;
  private readonly freeStep: FreeStep;
  /** The step that left the state open (see `Splitting`), or 0 if it is closed. */
  private openStep = 0;

  constructor(readonly setup: ElectronSetup) {
    const { kernels, atom, numerics, initial, rule } = setup;
    const { grid, potential } = atom.hamiltonian;
    this.energy = initial.reduce(
      (sum, { state, re, im }) => sum + (re * re + im * im) * state.energy,
      0,
    );
    this.tolerance = seriesTolerance(setup);
    this.operators = new Operators(kernels, atom.hamiltonian, this.tolerance, rule, numerics.lMax);
    const absorber = absorberProfile(grid, numerics.grid.box, numerics.absorber);
    this.freeStep = new FreeStep(
      kernels,
      atom.hamiltonian,
      absorber,
      this.energy,
      numerics.integrator,
    );
    const highestEnergy = Math.max(...initial.map(({ state }) => state.energy));
    const coreRows = rowsWithin(grid, stateExtent(highestEnergy, potential.tailCharge, 12));
    this.watch = new EdgeWatch(kernels, numerics, coreRows);

    this.wave = new WaveFunction(kernels, grid.size);
    const rows = Math.min(grid.size, Math.max(...initial.map(({ state }) => state.vector.length)));
    this.wave.enlarge(rows, this.operators.channels.countUpTo(numerics.lMax));
    for (const { state, m, re, im } of initial) {
      const radial = state.vector.slice(0, rows);
      scaleInPlace(radial, 1 / Math.sqrt(dotProduct(radial, radial)));
      const channel = this.operators.channels.indexOf(state.l, m);
      const [real, imaginary] = [this.wave.real(channel), this.wave.imaginary(channel)];
      radial.forEach((value, j) => {
        real[j] += re * value;
        imaginary[j] += im * value;
      });
    }
  }

  get lMax(): number {
    return this.operators.channels.l[this.wave.channels - 1];
  }

  advance(from: number, step: number): void {
    const { wave, watch } = this;
    if (Math.abs(step - this.openStep) <= SAME_STEP * step) {
      this.setup.splitting.join(this.operators, wave, from, this.openStep);
    } else {
      this.close(from);
      this.setup.splitting.open(this.operators, wave, from, step);
      this.openStep = step;
    }
    this.freeStep.apply(wave, this.operators.channels.l, this.openStep);
    if (watch.needsMoreRows(wave))
      wave.enlarge(Math.min(wave.stride, wave.rows + 2 * LANES), wave.channels);
    if (watch.needsMoreL(wave, this.operators.channels)) this.raiseL(wave, 1);
  }

  crossEdge(time: number, impulse: Vector3): void {
    this.close(time);
    const { splitting, numerics } = this.setup;
    // In parts, so that the basis can grow as the kick raises the angular momentum.
    const parts = Math.ceil(magnitude(impulse) * this.reach(this.wave));
    for (let part = 0; part < parts; part++) {
      splitting.kick(this.operators, this.wave, scaled(impulse, 1 / parts));
      if (this.watch.needsMoreL(this.wave, this.operators.channels) && numerics.grow)
        this.raiseL(this.wave, 1);
    }
  }

  /** Gives a copy of the state its last half step, and says how far that moved the electron. */
  closeCopy(copy: WaveFunction, time: number): Vector3 {
    return this.openStep === 0
      ? ZERO
      : this.setup.splitting.close(this.operators, copy, time, this.openStep);
  }

  /** The whole state at the present `time`, closed and in the length gauge. */
  snapshot(time: number): WaveFunction {
    const copy = new WaveFunction(this.setup.kernels, this.wave.stride).copyFrom(this.wave);
    this.closeCopy(copy, time);
    const potential = this.setup.splitting.gaugePotential(time);
    const gain = Math.round(magnitude(potential) * this.reach(copy));
    if (gain > 0) this.raiseL(copy, gain + 4);
    this.operators.boost(copy, scaled(potential, -1));
    return copy;
  }

  save(): NumericRecord {
    const { data, stride, rows, channels } = this.wave;
    return {
      numbers: { rows, lMax: this.lMax, openStep: this.openStep, ...this.watch.peaks },
      arrays: { wave: data.slice(0, 2 * channels * stride) },
    };
  }

  restore({ numbers, arrays }: NumericRecord): void {
    const { rows, lMax, openStep, freed, highestL, wall } = numbers;
    this.provideFor(lMax);
    const channels = this.operators.channels.countUpTo(lMax);
    this.wave.copyFrom({ data: arrays.wave, stride: this.wave.stride, rows, channels });
    this.openStep = openStep;
    this.watch.peaks = { freed, highestL, wall };
  }

  /** Makes the operators reach at least `lMax`. */
  provideFor(lMax: number): void {
    if (lMax <= this.operators.channels.lMax) return;
    const { kernels, atom, rule } = this.setup;
    this.operators = new Operators(
      kernels,
      atom.hamiltonian,
      this.tolerance,
      rule,
      Math.ceil(1.2 * lMax),
    );
  }

  private reach(wave: WaveFunction): number {
    return this.setup.atom.hamiltonian.grid.radius[wave.rows - 1];
  }

  private close(time: number): void {
    this.closeCopy(this.wave, time);
    this.openStep = 0;
  }

  /** Adds at least `levels` values of l: whole vectors of channels, or else pairs of l. */
  private raiseL(wave: WaveFunction, levels: number): void {
    const { l, rule } = this.operators.channels;
    const lMax =
      l[wave.channels - 1] + roundUpToMultiple(levels, rule.symmetry === 'axial' ? LANES : 2);
    this.provideFor(lMax);
    wave.enlarge(wave.rows, this.operators.channels.countUpTo(lMax));
  }
}
