/** The vectors from which an eigenstate is sought. */
import { CalculationError } from '../../core/errors.js';
import { finish } from '../../core/steps.js';
import { type Complex, complex, plus, reciprocal, scale, times } from '../../core/complex.js';
import { type Eigenstate, findEigenstate } from './eigenstate.js';
import { toVelocityGauge } from './gauge.js';
import { FloquetHamiltonian } from './hamiltonian.js';
import type { FloquetTarget } from './settings.js';
import { Space } from './space.js';
import { DARK, ponderomotive } from './wave.js';

/** The field-free state on a contour. */
export interface BoundState {
  readonly energy: number;
  readonly waves: readonly { readonly l: number; readonly values: readonly Complex[] }[];
}

/** By inverse iteration, of which each pass gains four digits or so. */
function sphericalState(
  { space: { backend }, radial }: FloquetHamiltonian,
  target: FloquetTarget,
): BoundState {
  const [{ grid }, { l }] = [radial, target.shell];
  const sizes = { emitted: 0, absorbed: 0, lMax: l };
  const hamiltonian = new FloquetHamiltonian(
    backend,
    { ...target, m: l },
    DARK,
    radial,
    sizes,
    'length',
  );
  const { space } = hamiltonian;
  const [resolvent, shift] = [hamiltonian.uncoupled(), complex(-target.binding * (1 + 1e-6))];
  resolvent.factorize(shift);
  const [x, y] = [space.zeros(), space.zeros()];
  const reach = grid.contour.radius || 1 / target.binding;
  grid.unscaled.radius.forEach((s, j) => space.put(x, j, 0, complex(s <= reach ? s : 0)));
  for (let pass = 0; pass < 8; pass++) {
    resolvent.solve(y, x);
    x.set(space.normalize(y));
  }
  return {
    energy: plus(shift, space.dot(x, hamiltonian.apply(y, x, shift))).re,
    waves: [{ l, values: grid.radius.map((_, j) => space.at(x, j, 0)) }],
  };
}

export function boundState(lit: FloquetHamiltonian): BoundState {
  const { target, radial } = lit;
  const { lMax } = lit.channels.sizes;
  if (target.magneticField === 0) return sphericalState(lit, target);
  // The level is the eigenstate at its known energy, however little it is like the one it came from.
  const [binding = target.binding] = target.bindingsOf([target.shell]);
  const origin = sphericalState(lit, { ...target, magneticField: 0, binding });
  const hamiltonian = new FloquetHamiltonian(
    lit.space.backend,
    target,
    DARK,
    radial,
    { emitted: 0, absorbed: 0, lMax },
    'length',
  );
  const start = referenceVector(hamiltonian, origin, true);
  const found = finish(findEigenstate(hamiltonian, start, complex(-target.binding), 1e-8));
  if (!found || Math.abs(found.energy.re / target.binding + 1) > 0.01)
    throw new CalculationError(
      `the magnetic field is too strong for partial waves up to l = ${lMax}. Raise numerics.lMax, or lower the field.`,
    );
  const [{ energy, vector }, { space, channels }] = [found, hamiltonian];
  const waves = Array.from(channels.l, (l, c) => ({
    l,
    values: radial.grid.radius.map((_, j) => space.at(vector, j, c)),
  }));
  return { energy: energy.re, waves: waves.filter(({ l }) => lit.channels.indexOf(0, l) >= 0) };
}

/**
 * The field-free state with no photons. Slow light leaves the electron bound where it was, which
 * in the velocity gauge is that state times exp(−iAz − i (Up/2ω) sin 2ωt). Light that is faster
 * than the electron shakes it as if it were free, which is the bare state in that gauge.
 */
export function referenceVector(
  hamiltonian: FloquetHamiltonian,
  { waves }: BoundState,
  isFast: boolean,
): Float64Array {
  const { space, channels, wave, grid, amplitude } = hamiltonian;
  const vector = space.zeros();
  for (const { l, values } of waves)
    values.forEach((value, j) => space.put(vector, j, channels.indexOf(0, l), value));
  if (amplitude === 0 || isFast) return vector;
  const radii = grid.unscaled.radius.map((s) => Math.min(s, grid.contour.radius));
  return toVelocityGauge(
    space,
    channels,
    vector,
    radii,
    amplitude,
    ponderomotive(wave) / (2 * wave.frequency),
  );
}

/** A state in another basis. Where the contours part, it is only a guess. */
export function transferred(
  { hamiltonian: from, vector }: Eigenstate,
  to: FloquetHamiltonian,
): Float64Array {
  const [source, target] = [from.space.stride, to.space.stride];
  const line = new Space(to.space.backend, 1, source);
  const [result, row] = [to.space.zeros(), line.zeros()];
  const places = to.channels.l.map((l, c) =>
    l < 0 ? -1 : from.channels.indexOf(to.channels.photons[c], l),
  );
  const { order, edges } = from.grid.contour;
  const weights = new Float64Array(order + 1);
  to.grid.unscaled.radius.forEach((s, j) => {
    if (s > edges[edges.length - 1]) return;
    const first = from.grid.unscaled.cardinals(s, weights);
    const root = reciprocal(to.grid.inverseRoot[j]);
    row.fill(0);
    for (let i = Math.max(0, first); i < Math.min(from.grid.size, first + weights.length); i++) {
      const factor = scale(times(root, from.grid.inverseRoot[i]), weights[i - first]);
      line.add(row, factor, vector.subarray(2 * i * source));
    }
    for (let c = 0; c < target; c++) {
      if (places[c] < 0) continue;
      result[2 * j * target + c] = row[places[c]];
      result[(2 * j + 1) * target + c] = row[source + places[c]];
    }
  });
  return result;
}
