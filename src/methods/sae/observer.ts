import { stateExtent } from '../../electronic/radial/bound-states.js';
import { potentialOnGrid } from '../../electronic/radial/potential-on-grid.js';
import { ORIGIN_WEIGHTS, rowsWithin } from '../../electronic/radial/radial-grid.js';
import {
  addScaled,
  cross,
  scaled,
  type Vector3,
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
} from '../../core/vector.js';
import type { Electron } from './electron.js';
import { shallowest } from './ensemble.js';
import type { ZeemanState } from '../../electronic/atom/magnetic-atom.js';
import { GrowingWaves } from './wave-function.js';
import type { ElectronSample } from './simulation.js';
import { BoundProjection } from './projection.js';

/** The translation that measures ⟨p⟩: short enough for one term of the series, and long enough to stand clear of rounding. */
const DISTANCE = 1e-5;

/** v × B, with v = p + B × r / 2. `boost` is what the state's last half step has yet to take from p. */
function lorentzForce(
  electron: Electron,
): (position: Vector3, boost: Vector3, norm: number) => Vector3 {
  const { wave, setup } = electron;
  const moved = new GrowingWaves(setup.backend, wave.stride);
  const field = scaled(Z_AXIS, setup.problem.target.magneticField);
  // ⟨p⟩ is the phase that a short translation gives the state.
  const momentumAlong = (axis: Vector3): number => {
    electron.operators.translate(moved.copyFrom(wave), scaled(axis, DISTANCE), 1e-12);
    const { data, stride, rows } = wave;
    let sum = 0;
    for (let start = 0; start < 2 * wave.channels * stride; start += 2 * stride)
      for (let j = start; j < start + rows; j++)
        sum += data[j + stride] * moved.data[j] - data[j] * moved.data[j + stride];
    return sum / DISTANCE;
  };
  return (position, boost, norm) => {
    const momentum = addScaled([momentumAlong(X_AXIS), momentumAlong(Y_AXIS), 0], boost, -norm);
    return cross(addScaled(momentum, cross(field, position), 0.5), field);
  };
}

/** Partial waves this far above the tracked states cannot reach them in half a step. */
const MARGIN_IN_L = 5;

/**
 * Measures an open state (see equations.ts) without closing all of it. Closing leaves the norm as it
 * is and moves ⟨r⟩ by a known distance; it matters otherwise only near the nucleus and for low l.
 * So just that part is copied and closed.
 */
export function observerOf(
  electron: Electron,
  tracked: readonly ZeemanState[],
): (time: number) => ElectronSample {
  const { initial, wave, setup } = electron;
  const { grid, potential } = setup.atom.hamiltonian;
  const { magneticField } = setup.problem.target;
  const { rule } = electron.operators.channels;
  const own = initial.map(({ state }) => state);
  const energies = tracked.flatMap(({ energy, sublevels = [] }) => [
    energy,
    ...sublevels.map(({ binding }) => -binding),
  ]);
  const extent = stateExtent(Math.max(shallowest(initial), ...energies), potential.tailCharge, 9);
  const rows = Math.max(rowsWithin(grid, extent), ...own.map(({ vector }) => vector.length));
  const core = new GrowingWaves(setup.backend, Math.min(grid.size, rows));
  const highestL = magneticField
    ? Infinity
    : Math.max(...[...tracked, ...own].map(({ l }) => l)) + MARGIN_IN_L;
  const hasOneM = rule.symmetry === 'axial' && rule.m.length === 1;
  const lorentz = magneticField && !hasOneM ? lorentzForce(electron) : undefined;
  const force = potentialOnGrid(potential, grid.radius, 'slope').map(
    (slope, j) => slope * (ORIGIN_WEIGHTS[j] ?? 1),
  );

  return (time) => {
    const { operators } = electron;
    const lMax =
      setup.numerics.gauge === 'length' ? Math.min(highestL, electron.lMax) : electron.lMax;
    core.copyFrom(wave, Math.min(wave.rows, core.stride), operators.channels.countUpTo(lMax));

    const gradient = addScaled(operators.moment(wave, force), operators.moment(core, force), -1);
    const half = electron.pendingHalf(time);
    electron.close(core, half);
    addScaled(gradient, operators.moment(core, force), 1);
    const norm = wave.normWithin();
    const position = addScaled(operators.moment(wave, grid.radius), half.shift, norm);

    if (lorentz) addScaled(gradient, lorentz(position, half.boost, norm), 1);

    operators.boost(core, scaled(electron.light.potential(time), -1));
    const bound = new BoundProjection(electron.kernels, core, operators.channels);
    const populations = [
      bound.survival(initial, time - setup.start),
      ...tracked.map((state) => bound.population(state)),
      norm,
    ];
    const scale = electron.norm(norm) / norm;
    return { position, gradient, populations: populations.map((value) => scale * value) };
  };
}
