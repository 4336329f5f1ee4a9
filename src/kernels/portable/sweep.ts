import { LANES, type SweepFactors, type Waves } from '../kernels.js';

/** Thomas's algorithm, once for each channel and pole. */
export function sweep(waves: Waves, factors: SweepFactors): void {
  const { data, stride, rows, channels } = waves;
  const { poles, constant, table, direct } = factors;
  const rowLength = poles * 4 * LANES;
  const forward = new Float64Array(2 * rows);
  const result = new Float64Array(2 * rows);

  for (let channel = 0; channel < channels; channel++) {
    const re = 2 * channel * stride;
    const im = re + stride;
    const lane = channel % LANES;
    const groupStart = ((channel - lane) / LANES) * stride * rowLength + lane;
    result.fill(0);

    for (let pole = 0; pole < poles; pole++) {
      let at = groupStart + pole * 4 * LANES;
      let yRe = 0;
      let yIm = 0;
      // w(j) = p(j) (Q ψ(j) + w(j−1))
      for (let j = 0; j < rows; j++, at += rowLength) {
        const sumRe = table[at] * data[re + j] - table[at + LANES] * data[im + j] + yRe;
        const sumIm = table[at] * data[im + j] + table[at + LANES] * data[re + j] + yIm;
        forward[2 * j] = yRe = table[at + 2 * LANES] * sumRe - table[at + 3 * LANES] * sumIm;
        forward[2 * j + 1] = yIm = table[at + 2 * LANES] * sumIm + table[at + 3 * LANES] * sumRe;
      }
      yRe = yIm = 0;
      // y(j) = w(j) + p(j) y(j+1), and the pole's term Q (y − b ψ)
      for (let j = rows - 1; j >= 0; j--) {
        at -= rowLength;
        const nextRe = forward[2 * j] + table[at + 2 * LANES] * yRe - table[at + 3 * LANES] * yIm;
        yIm = forward[2 * j + 1] + table[at + 2 * LANES] * yIm + table[at + 3 * LANES] * yRe;
        yRe = nextRe;
        const b = 2 * (j * poles + pole);
        const netRe = yRe - direct[b] * data[re + j] + direct[b + 1] * data[im + j];
        const netIm = yIm - direct[b] * data[im + j] - direct[b + 1] * data[re + j];
        result[2 * j] += table[at] * netRe - table[at + LANES] * netIm;
        result[2 * j + 1] += table[at] * netIm + table[at + LANES] * netRe;
      }
    }

    for (let j = 0; j < rows; j++) {
      data[re + j] = constant * data[re + j] + result[2 * j];
      data[im + j] = constant * data[im + j] + result[2 * j + 1];
    }
  }
}
