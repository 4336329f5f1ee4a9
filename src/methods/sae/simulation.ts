import { shellLabel } from '../../atom/bound-states.js';
import { CalculationError } from '../../core/errors.js';
import type { NumericRecord } from '../../core/record.js';
import { addScaled, scaled, type Vector3 } from '../../core/vector.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Sample } from '../../propagation/propagator.js';
import { beside } from '../../propagation/schedule.js';
import type { Laser } from '../../pulse/laser.js';
import type { Outcome, Simulation } from '../method.js';
import type { Atom } from './atom.js';
import { ROUNDING_FLOOR } from './edge-watch.js';
import { Electron } from './electron.js';
import type { Geometry } from './geometry.js';
import { Observer } from './observer.js';
import { boundPopulations, ionization } from './outcome.js';
import { survival } from './projection.js';
import type { SaeNumerics, SaeResults, SaeTarget } from './settings.js';
import { createSplitting } from './splitting.js';
import { WaveFunction } from './wave-function.js';

interface Setup {
  readonly target: SaeTarget;
  readonly atom: Atom;
  readonly numerics: SaeNumerics;
  readonly geometry: Geometry;
  readonly laser: Laser;
  readonly start: number;
  readonly kernels: Kernels;
}

/** The n up to which final populations are listed. */
export function highestListedShell(target: SaeTarget): number {
  return Math.max(6, target.state.n + 2);
}

/** One active electron, as the time loop and the summary see it. */
export class SaeSimulation implements Simulation<SaeResults> {
  readonly longestStep: number;
  readonly populationNames: readonly string[];
  private readonly atom: Atom;
  private readonly electron: Electron;
  private readonly observer: Observer;
  /** The state as the last pulse ended. Later the absorber takes Rydberg electrons too. */
  private afterPulses?: WaveFunction;

  constructor(private readonly setup: Setup) {
    const { target, numerics, geometry, laser, start, kernels } = setup;
    const { n, l } = target.state;
    this.atom = setup.atom;
    const state = this.atom.state(target.state);
    if (!state) {
      throw new CalculationError(
        `the grid does not bind ${shellLabel(target.state)}. Refine numerics.grid, or leave it out.`,
      );
    }
    this.electron = new Electron({
      kernels,
      numerics,
      atom: this.atom,
      rule: geometry.rule,
      initial: geometry.projections.map((projection) => ({ ...projection, state })),
      splitting: createSplitting(numerics, laser, geometry.frame, start),
    });
    // The lowest shells, and the initial state's neighbours.
    const tracked = this.atom.statesUpTo(Math.max(3, n + 1), (shell) => {
      const isNear = shell.n <= 3 || (shell.n >= n - 1 && Math.abs(shell.l - l) <= 2);
      return isNear && (shell.n !== n || shell.l !== l);
    });
    this.observer = new Observer(this.electron, tracked);
    this.populationNames = ['ground', ...tracked.map(shellLabel), 'norm'];
    this.longestStep = numerics.step;
  }

  advance(from: number, step: number): void {
    this.electron.advance(from, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    this.electron.crossEdge(time, impulse);
    if (beside(time, 'after') > this.setup.laser.end)
      this.afterPulses = this.electron.snapshot(time);
  }

  /** The dipole is −⟨r⟩, and by Ehrenfest's theorem its acceleration is ⟨∇V⟩ + E. */
  sample(time: number): Sample {
    const { geometry, laser, start } = this.setup;
    const { position, gradient, populations } = this.observer.observe(time, time - start);
    return {
      dipole: scaled(geometry.frame.toLaboratory(position), -1),
      acceleration: addScaled(geometry.frame.toLaboratory(gradient), laser.field(time), 1),
      populations,
    };
  }

  outcome(time: number): Outcome<SaeResults> {
    const { atom, electron, setup } = this;
    const wave = this.afterPulses ?? electron.snapshot(time);
    const { channels } = electron.operators;
    const states = atom.statesUpTo(highestListedShell(setup.target));
    const results: SaeResults = {
      energy: electron.energy,
      groundPopulation: Math.min(1, survival(electron.setup.initial, wave, channels, 0)),
      ionization: ionization(atom, states, wave, channels),
      boundPopulations: boundPopulations(states, wave, channels),
      norm: electron.wave.normWithin(),
    };
    const warnings = electron.watch.warnings(electron.wave);
    if (results.ionization < 10 * ROUNDING_FLOOR) {
      warnings.push(
        `The ionization is below ${10 * ROUNDING_FLOOR}, where rounding errors rule: take it as an upper bound.`,
      );
    }
    return {
      results,
      tables: [],
      warnings,
      reached: { lMax: electron.lMax, radialPoints: electron.wave.rows },
    };
  }

  save(): NumericRecord {
    const { numbers, arrays } = this.electron.save();
    if (!this.afterPulses) return { numbers, arrays };
    const { rows, channels, data } = this.afterPulses;
    const lMax = this.electron.operators.channels.l[channels - 1];
    return {
      numbers: { ...numbers, rowsAfterPulses: rows, lMaxAfterPulses: lMax },
      arrays: { ...arrays, waveAfterPulses: data.slice(0, 2 * channels * this.afterPulses.stride) },
    };
  }

  restore(state: NumericRecord): void {
    this.electron.restore(state);
    this.afterPulses = undefined;
    if (!('waveAfterPulses' in state.arrays)) return;
    const { rowsAfterPulses: rows, lMaxAfterPulses: lMax } = state.numbers;
    this.electron.provideFor(lMax);
    const { stride } = this.electron.wave;
    const channels = this.electron.operators.channels.countUpTo(lMax);
    const stored = { data: state.arrays.waveAfterPulses, stride, rows, channels };
    this.afterPulses = new WaveFunction(this.setup.kernels, stride).copyFrom(stored);
  }
}
