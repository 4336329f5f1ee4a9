import { stateExtent } from '../../electronic/radial/bound-states.js';
import { potentialOnGrid } from '../../electronic/radial/potential-on-grid.js';
import { ORIGIN_WEIGHTS, rowsWithin } from '../../electronic/radial/radial-grid.js';
import { addScaled, scaled, type Vector3 } from '../../core/vector.js';
import type { Electron } from './electron.js';
import { LorentzForce } from './lorentz-force.js';
import { shallowest, shellPopulation, survival } from './projection.js';
import type { SplitState } from '../../electronic/atom/magnetic-atom.js';
import { WaveFunction } from './wave-function.js';

export interface Observation {
  /** ⟨r⟩ and ⟨∇V + v × B⟩, in the field's frame. */
  readonly position: Vector3;
  readonly gradient: Vector3;
  /** The initial state, the tracked states, and the norm. */
  readonly populations: number[];
}

/** Partial waves this far above the tracked states cannot reach them in half a step. */
const MARGIN_IN_L = 5;

/**
 * Measures an open state (see `Splitting`) without closing all of it. Closing leaves the norm as it
 * is and moves ⟨r⟩ by a known distance; it matters otherwise only near the nucleus and for low l.
 * So just that part is copied and closed.
 */
export class Observer {
  private readonly core: WaveFunction;
  private readonly highestL: number;
  private readonly force: Float64Array;
  private readonly lorentz?: LorentzForce;

  constructor(
    private readonly electron: Electron,
    private readonly tracked: readonly SplitState[],
  ) {
    const { atom, initial } = electron.setup;
    const { grid, potential } = atom.hamiltonian;
    const states = [...tracked, ...initial.map(({ state }) => state)];
    const extent = stateExtent(
      Math.max(
        shallowest(initial),
        ...tracked.flatMap(({ energy, sublevels = [] }) => [
          energy,
          ...sublevels.map(({ binding }) => -binding),
        ]),
      ),
      potential.tailCharge,
      9,
    );
    const initialRows = Math.max(...initial.map(({ state }) => state.vector.length));
    this.core = new WaveFunction(
      electron.setup.backend,
      Math.min(grid.size, Math.max(initialRows, rowsWithin(grid, extent))),
    );
    const { magneticField, rule } = electron.setup;
    this.highestL = magneticField ? Infinity : Math.max(...states.map(({ l }) => l)) + MARGIN_IN_L;
    if (magneticField && (rule.symmetry !== 'axial' || rule.m.length > 1))
      this.lorentz = new LorentzForce(electron);
    this.force = potentialOnGrid(potential, grid.radius, 'slope').map(
      (slope, j) => slope * (ORIGIN_WEIGHTS[j] ?? 1),
    );
  }

  observe(time: number, elapsed: number): Observation {
    const { electron, core, force } = this;
    const { wave, operators, setup } = electron;
    const lMax =
      setup.numerics.gauge === 'length' ? Math.min(this.highestL, electron.lMax) : electron.lMax;
    core.copyFrom(wave, Math.min(wave.rows, core.stride), operators.channels.countUpTo(lMax));

    const gradient = addScaled(operators.moment(wave, force), operators.moment(core, force), -1);
    const half = electron.pendingHalf(time);
    electron.close(core, half);
    addScaled(gradient, operators.moment(core, force), 1);
    const norm = wave.normWithin();
    const position = addScaled(
      operators.moment(wave, setup.atom.hamiltonian.grid.radius),
      half.shift,
      norm,
    );

    if (this.lorentz) addScaled(gradient, this.lorentz.at(position, half.boost, norm), 1);

    operators.boost(core, scaled(setup.splitting.gaugePotential(time), -1));
    const populations = [
      survival(setup.kernels, setup.initial, core, operators.channels, elapsed),
      ...this.tracked.map((state) =>
        shellPopulation(setup.kernels, state, core, operators.channels),
      ),
      norm,
    ];
    const scale = electron.norm(norm) / norm;
    return { position, gradient, populations: populations.map((value) => scale * value) };
  }
}
