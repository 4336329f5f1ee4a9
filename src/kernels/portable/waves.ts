import type { WaveKernels } from '../wave-types.js';
import { boost } from './boost.js';
import { sphere } from './sphere.js';
import { sweep } from './sweep.js';
import { translate } from './translate.js';

/** A solution that grows beyond this under a barrier is scaled down. */
const RESCALE = 1e100;

export const portableWaveKernels: WaveKernels = {
  sweep,
  boost,
  translate,
  sphere,

  shoot(operator, barrier, energy, leastRow, tolerance, out, pair) {
    const { fixed, centrifugal, metric, root, compactness } = operator;
    let before = pair[0];
    let y = pair[1];
    let j = 0;
    for (let previous = 0, earlier = 0; j < fixed.length - 1; j++) {
      const a = fixed[j] + barrier * centrifugal[j] - metric[j] * energy;
      const q = 1 / (1 - compactness * a);
      const diagonal = 2 + 2 * a * q;
      if (j >= leastRow) {
        const sine2 = 1 - (diagonal * diagonal) / 4;
        const slope = diagonal - previous;
        const change = slope * slope + 2 * sine2 * Math.abs(slope - previous + earlier);
        if (sine2 > 0 && change < 4 * tolerance * sine2 * sine2 * sine2) break;
      }
      if (j < out.length) out[j] = q * root[j] * y;
      const next = diagonal * y - before;
      // Where Numerov's q is negative, deep under the barrier, y alternates; that is no node.
      before = q < 0 ? -y : y;
      y = q < 0 ? -next : next;
      earlier = previous;
      previous = diagonal;
      if (Math.abs(y) > RESCALE) {
        y /= RESCALE;
        before /= RESCALE;
        for (let i = Math.min(j, out.length - 1); i >= 0; i--) out[i] /= RESCALE;
      }
    }
    pair[0] = before;
    pair[1] = y;
    return j;
  },

  overlap({ data, stride, rows }, channel, radial, out) {
    const count = Math.min(radial.length, rows);
    let re = 0;
    let im = 0;
    for (let j = 0, at = 2 * channel * stride; j < count; j++, at++) {
      re += radial[j] * data[at];
      im += radial[j] * data[at + stride];
    }
    out[0] = re;
    out[1] = im;
  },

  /** C is Hermitian, so the entries that lead up in l give half of the sum. */
  moment({ data, stride, rows, channels }, { slots, neighbors, weights }, profile) {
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
  },

  population({ data, stride, rows, channels }, firstRow, firstChannel, profile) {
    let total = 0;
    for (let plane = 2 * firstChannel; plane < 2 * channels; plane++) {
      let sum = 0;
      for (let j = firstRow; j < rows; j++)
        sum += (profile ? profile[j] : 1) * data[plane * stride + j] ** 2;
      total += sum;
    }
    return total;
  },
};
