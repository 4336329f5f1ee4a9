import type { ScaledGrid } from '../../electronic/radial/fedvr-grid.js';
import type { CentralPotential } from '../../electronic/radial/potential.js';
import { roundUpToMultiple } from '../../core/numbers.js';
import type { Projectors } from './kernels/types.js';
import type { Backend } from '../../kernels/backend.js';
import { LANES } from '../../kernels/wave-types.js';
import { complex } from '../../core/complex.js';
import { FloquetChannels } from './channels.js';
import { toVelocityGauge } from './gauge.js';
import { Space } from './space.js';

/**
 * The terms of the potential that single partial waves feel. They do not commute with exp(iAz), so
 * in the velocity gauge they are exp(−iAz) |l⟩ u_l(r) ⟨l| exp(iAz). Left as they are, they would
 * lower the rates of H⁻ by a quarter.
 *
 * @param amplitude that of A.
 */
export function waveTermProjectors(
  backend: Backend,
  { waveTerms = [], continuation }: CentralPotential,
  grid: ScaledGrid,
  channels: FloquetChannels,
  amplitude: number,
): Projectors | undefined {
  const { stride, l, lMin, sizes } = channels;
  const own = [...l.keys()].filter((channel) => l[channel] >= 0 && l[channel] < waveTerms.length);
  if (own.length === 0) return undefined;
  const radii = grid.unscaled.radius.filter((radius) => radius < (continuation?.from ?? 0));
  const [rows, rank, span] = [radii.length, own.length, sizes.emitted + sizes.absorbed];
  if (rows === 0) return undefined;
  // exp(−iAz) |n, l⟩ depends on n only by a shift, so all are stretches of one longer vector.
  const waves = [...new Set(own.map((channel) => l[channel]))].map((wave) => ({
    wave,
    wide: new FloquetChannels({ ...sizes, emitted: span, absorbed: span }, lMin, wave & 1),
  }));
  const each = Math.max(...waves.map(({ wide }) => wide.stride)) + LANES;
  const vectors = backend.allocate(rows * waves.length * each);
  const [stretches, strengths] = [new Int32Array(3 * rank), new Float64Array(rows * rank)];
  waves.forEach(({ wave, wide }, w) => {
    const [space, home] = [new Space(backend, rows, wide.stride), wide.indexOf(0, wave)];
    const dressed = space.zeros();
    radii.forEach((_, j) => space.put(dressed, j, home, complex(1)));
    toVelocityGauge(space, wide, dressed, radii, amplitude);
    const rowOf = (j: number): Float64Array =>
      dressed.subarray(2 * j * wide.stride, (2 * j + 1) * wide.stride);
    radii.forEach((_, j) => vectors.set(rowOf(j), (j * waves.length + w) * each));
    // The series ends at some number of photons, and reaches furthest in the outermost row.
    const outermost = rowOf(rows - 1);
    const [lowest, highest] = [outermost.findIndex(Boolean), outermost.findLastIndex(Boolean)];
    const strength = radii.map(waveTerms[wave]);
    own.forEach((channel, k) => {
      if (l[channel] !== wave) return;
      const shift = home - channel;
      const first = LANES * Math.floor(Math.max(0, lowest - shift) / LANES);
      const end = Math.min(stride, roundUpToMultiple(highest + 1 - shift, LANES));
      stretches.set([w * each + shift, first, end], 3 * k);
      strength.forEach((value, j) => (strengths[j * rank + k] = value));
    });
  });
  const used = l.findLastIndex((wave) => wave >= 0) + 1;
  return { rows, rank, vectors, stretches, strengths, used };
}
