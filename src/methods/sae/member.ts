import type { BoundState } from '../../electronic/radial/bound-states.js';
import { Channels } from '../../electronic/radial/channels.js';
import type { Motion } from '../../electronic/radial/motion.js';
import { ScatteringStates } from '../../electronic/radial/scattering.js';
import { CalculationError } from '../../core/errors.js';
import { brief, rounded } from '../../core/numbers.js';
import { nest, type NumericRecord, unnest } from '../../core/record.js';
import type { Vector3 } from '../../core/vector.js';
import type { WaveKernels } from '../../kernels/wave-types.js';
import { beside } from '../../propagation/schedule.js';
import { excursionsIn } from '../../observables/photoelectrons/excursion.js';
import { highestL } from '../../observables/photoelectrons/reach.js';
import type { GridAtom } from '../../electronic/atom/grid-atom.js';
import { Electron } from './electron.js';
import type { Fate } from './fate.js';
import type { Geometry, PureState } from './geometry.js';
import { ionization } from './ionization.js';
import { type Component, componentsOf, shellPopulation, survival } from './projection.js';
import type { MagneticAtom } from '../../electronic/atom/magnetic-atom.js';
import { type Observation, Observer } from './observer.js';
import { Amplitudes, rowsToProject } from './photoelectrons/amplitudes.js';
import { crossedBy, type ElectronFlux, electronFlux } from './photoelectrons/surface.js';
import type { SaeNumerics, SaeProblem } from './settings.js';
import { createSplitting } from './splitting.js';
import { WaveFunction } from './wave-function.js';
import type { Backend } from '../../kernels/backend.js';

export interface Setup {
  readonly problem: SaeProblem;
  readonly numerics: SaeNumerics;
  readonly motion: Motion;
  readonly geometry: Geometry;
  readonly atom: GridAtom;
  readonly magnetic?: MagneticAtom;
  readonly start: number;
  readonly backend: Backend;
  readonly kernels: WaveKernels;
}

export interface DetailedFate extends Fate {
  /** Of the photoelectrons, where they are observed. */
  readonly amplitudes?: Amplitudes;
}

/** The state at the start of the run: each term has gathered the phase −E × start since t = 0. */
export function initialComponents(
  {
    atom,
    magnetic,
    start,
  }: Pick<Setup, 'magnetic' | 'start'> & { atom: Pick<GridAtom, 'boundState'> },
  { parts }: PureState,
): Component[] {
  const states = parts.map(
    ({ term, m }) => magnetic?.required({ ...term, m }) ?? atom.boundState(term),
  );
  return parts.flatMap(({ term, m, re, im }, i) => {
    const state = states[i];
    const phase = term.phase - (state.energy - states[0].energy) * start;
    const [cos, sin] = [term.amplitude * Math.cos(phase), term.amplitude * Math.sin(phase)];
    const turned = { re: re * cos - im * sin, im: re * sin + im * cos };
    return 'waves' in state ? componentsOf(state, turned.re, turned.im) : [{ state, m, ...turned }];
  });
}

/** One pure state of the ensemble, from the start to its fate. Most runs have just one. */
export class Member {
  readonly weight: number;
  readonly electron: Electron;
  private readonly observer: Observer;
  private readonly flux?: ElectronFlux;
  /** The highest l of the photoelectrons. */
  private readonly spectrumLMax: number;
  /** In the velocity gauge, l is that of the drift, and only an unstable step drives it beyond this. */
  private readonly lCeiling: number;
  /** The state as the last pulse ended. Later the absorber takes Rydberg electrons too. */
  private afterPulses?: WaveFunction;

  constructor(
    private readonly setup: Setup,
    pure: PureState,
    tracked: readonly BoundState[],
  ) {
    const { problem, numerics, motion, geometry, atom, start, kernels } = setup;
    const { laser, photoelectrons: settings } = problem;
    const splitting = createSplitting(numerics, laser, geometry.frame, start);
    this.weight = pure.weight;
    this.electron = new Electron({
      backend: setup.backend,
      kernels,
      numerics,
      atom,
      splitting,
      rule: pure.rule,
      magneticField: problem.target.magneticField,
      initial: initialComponents(setup, pure),
    });
    this.observer = new Observer(this.electron, tracked);
    this.spectrumLMax = settings ? highestL(problem, motion, settings.maxEnergy) : 0;
    this.lCeiling =
      numerics.gauge === 'velocity' && numerics.grow
        ? numerics.lMax + highestL(problem, motion, motion.fastest ** 2 / 2)
        : Infinity;
    if (settings?.method === 'flux') {
      const [excursion] = excursionsIn(laser);
      this.flux = electronFlux(this.electron, {
        settings,
        excursion,
        lMax: this.spectrumLMax,
        highestEnergy: Math.max(settings.maxEnergy, rounded(motion.spectrumEnd)),
        start,
        end: Math.max(start, laser.end),
        edges: laser.edges,
      });
    }
  }

  advance(from: number, step: number): void {
    this.electron.advance(from, step);
    if (this.electron.lMax > this.lCeiling) {
      throw new CalculationError(
        `the propagation diverged at t = ${brief(from, 6)} a.u., with electrons beyond l = ${this.lCeiling}. Lower numerics.step, or leave it out.`,
      );
    }
    this.flux?.record(from + step, step);
  }

  crossEdge(time: number, impulse: Vector3): void {
    this.flux?.record(time);
    this.electron.crossEdge(time, impulse);
    if (beside(time, 'after') > this.setup.problem.laser.end)
      this.afterPulses = this.electron.snapshot(time);
  }

  observe(time: number): Observation {
    return this.observer.observe(time, time - this.setup.start);
  }

  fate(now: number, states: readonly BoundState[]): DetailedFate {
    const { electron, setup } = this;
    const time = this.afterPulses ? setup.problem.laser.end : now;
    const wave = this.afterPulses ?? electron.snapshot(now);
    const { channels } = electron.operators;
    return {
      weight: this.weight,
      energy: electron.energy,
      norm: electron.norm(),
      survival: Math.min(
        1,
        survival(setup.kernels, electron.setup.initial, wave, channels, time - setup.start),
      ),
      populations: states.map((state) => shellPopulation(setup.kernels, state, wave, channels)),
      ionization: ionization(electron.setup, states, wave, channels),
      amplitudes: setup.problem.photoelectrons && this.amplitudes(time, wave),
    };
  }

  save(): NumericRecord {
    const { electron, flux, afterPulses } = this;
    return nest({
      electron: electron.save(),
      flux: flux?.save(),
      afterPulses: afterPulses && electron.record(afterPulses),
    });
  }

  restore(record: NumericRecord): void {
    this.electron.restore(unnest(record, 'electron'));
    this.flux?.restore(unnest(record, 'flux'));
    const stored = unnest(record, 'afterPulses');
    const blank = new WaveFunction(this.setup.backend, this.electron.wave.stride);
    this.afterPulses = 'wave' in stored.arrays ? this.electron.load(stored, blank) : undefined;
  }

  private amplitudes(time: number, wave: WaveFunction): Amplitudes {
    const { atom, numerics, problem, motion } = this.setup;
    const { channels } = this.electron.operators;
    const crossed = this.flux && crossedBy(this.flux, time);
    const lMax = crossed
      ? this.spectrumLMax
      : Math.min(this.spectrumLMax, channels.l[wave.channels - 1]);
    const states = new ScatteringStates(
      this.setup.backend,
      problem.target.potential,
      numerics.grid,
      atom.hamiltonian.grid.radius[rowsToProject(wave, crossed) - 1],
      numerics.tolerance,
    );
    return new Amplitudes(
      states,
      atom.hamiltonian.grid,
      wave,
      new Channels(channels.rule, lMax),
      motion.initialL,
      crossed,
    );
  }
}
