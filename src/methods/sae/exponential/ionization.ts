import type { Channels } from '../../../electronic/radial/channels.js';
import { ContinuumWeight } from '../../../electronic/radial/continuum-weight.js';
import { clamp } from '../../../core/numbers.js';
import type { Waves } from '../../../kernels/wave-types.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import { interpolate, type RadialAtom, withoutStates } from './radial.js';
import type { Backend } from '../../../kernels/backend.js';

const normOf = (planes: Float64Array[]): number =>
  planes.reduce((sum, plane) => sum + dotProduct(plane, plane), 0);

/**
 * 1 − all bound. The box's own states are taken out. The rest is carried over to the grid that
 * reaches far, which tells the Rydberg series from the continuum.
 */
export function ionization(
  {
    backend,
    tolerance,
    highestShell,
  }: { backend: Backend; tolerance: number; highestShell: number },
  radial: RadialAtom,
  { data, rows }: Waves,
  channels: Channels,
): number {
  const { atom, grid } = radial;
  const continuum = new ContinuumWeight(backend, atom.extended, tolerance);
  const { radius, weight } = atom.hamiltonian.grid;
  const readers = Array.from(radius, (r) => (r < grid.box ? grid.interpolation(r) : undefined));
  const carried = (plane: Float64Array): Float64Array =>
    Float64Array.from(readers, (reader, j) =>
      reader ? Math.sqrt(weight[j]) * interpolate(reader, plane) : 0,
    );
  const own = Array.from({ length: channels.lMax + 1 }, (_, l) =>
    radial.ownStates(l, highestShell),
  );
  let total = 1 - normOf([data]);
  channels.l.forEach((l, channel) => {
    const rest = [2 * channel, 2 * channel + 1].map((plane) =>
      withoutStates(data.slice(plane * rows, (plane + 1) * rows), own[l]),
    );
    const [re, im] = rest.map(carried);
    total += normOf(rest) - (normOf([re, im]) - continuum.of(l, re, im));
  });
  return clamp(total, 0, 1);
}
