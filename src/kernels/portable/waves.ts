import type { AngularCoupling, WaveKernels, Waves } from '../wave-types.js';
import { boost } from './boost.js';
import { shoot } from './shoot.js';
import { sphere } from './sphere.js';
import { sweep } from './sweep.js';
import { translate } from './translate.js';

function overlap(waves: Waves, channel: number, radial: Float64Array, out: Float64Array): void {
  const count = Math.min(radial.length, waves.rows);
  const { data, stride } = waves;
  let re = 0;
  let im = 0;
  for (let j = 0, at = 2 * channel * stride; j < count; j++, at++) {
    re += radial[j] * data[at];
    im += radial[j] * data[at + stride];
  }
  out[0] = re;
  out[1] = im;
}

/** C is Hermitian, so the entries that lead up in l give half of the sum. */
function moment(waves: Waves, coupling: AngularCoupling, profile: Float64Array): number {
  const { data, stride, rows, channels } = waves;
  const { slots, neighbors, weights } = coupling;
  let total = 0;
  for (let a = 0; a < channels; a++) {
    for (let entry = a * slots + slots / 2; entry < (a + 1) * slots; entry++) {
      const b = neighbors[entry];
      if (b < 0 || b >= channels) continue;
      let re = 0;
      let im = 0;
      for (let j = 0, u = 2 * a * stride, v = 2 * b * stride; j < rows; j++, u++, v++) {
        re += profile[j] * (data[u] * data[v] + data[u + stride] * data[v + stride]);
        im += profile[j] * (data[u] * data[v + stride] - data[u + stride] * data[v]);
      }
      total += weights[2 * entry] * re - weights[2 * entry + 1] * im;
    }
  }
  return 2 * total;
}

function population(
  waves: Waves,
  firstRow: number,
  firstChannel: number,
  profile?: Float64Array,
): number {
  const { data, stride, rows, channels } = waves;
  let total = 0;
  for (let plane = 2 * firstChannel; plane < 2 * channels; plane++) {
    let sum = 0;
    for (let j = firstRow; j < rows; j++)
      sum += (profile ? profile[j] : 1) * data[plane * stride + j] ** 2;
    total += sum;
  }
  return total;
}

export const portableWaveKernels: WaveKernels = {
  sweep,
  shoot,
  boost,
  translate,
  sphere,
  overlap,
  moment,
  population,
};
