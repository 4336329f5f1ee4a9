import { LANES, type RadialOperator, type Resolvents, type Waves } from '../wave-types.js';

/**
 * Thomas's algorithm, once for each channel and pole. With g = root × ψ and u = 1 − c a, where c is
 * the compactness, (H − z)⁻¹ψ = root × x, and
 *
 *   −(ux)(j−1) + 2(u + a)(j) x(j) − (ux)(j+1) = (1 − c) g(j) + c (g(j−1) + g(j+1)) / 2.
 *
 * The pivots are worked out afresh each time: a large table of them would be slower to read.
 */
export function sweep(waves: Waves, operator: RadialOperator, sum: Resolvents): void {
  const { data, stride, rows, channels } = waves;
  const { fixed, centrifugal, metric, root, compactness: c } = operator;
  const { poles, constant, damping, systems } = sum;
  const [source, result] = [new Float64Array(2 * rows), new Float64Array(2 * rows)];
  /** [row][t, 1/pivot, u][Re, Im] */
  const forward = new Float64Array(6 * rows);

  for (let channel = 0; channel < channels; channel++) {
    const lane = channel % LANES;
    const system = (part: number): number =>
      systems[(channel - lane) * (2 + 4 * poles) + part * LANES + lane];
    const barrier = system(0);
    const origin = system(1);
    for (let part = 0, at = 2 * channel * stride; part < 2; part++, at += stride) {
      for (let j = 0, here = root[0] * data[at], before = origin * here; j < rows; j++) {
        const next = j + 1 < rows ? root[j + 1] * data[at + j + 1] : 0;
        source[2 * j + part] = (1 - c) * here + (c / 2) * (before + next);
        before = here;
        here = next;
      }
    }
    result.fill(0);

    for (let pole = 0; pole < poles; pole++) {
      const [zRe, zIm, residueRe, residueIm] = [2, 3, 4, 5].map((i) => system(4 * pole + i));
      // pivot = u (2 − p(j−1)) + 2a, p = u / pivot, t = source + p(j−1) t(j−1)
      for (let j = 0, pRe = origin, pIm = 0, wRe = 0, wIm = 0; j < rows; j++) {
        const aRe = fixed[j] + barrier * centrifugal[j] - metric[j] * zRe;
        const aIm = -metric[j] * (zIm + damping[j]);
        const tRe = (forward[6 * j] = source[2 * j] + wRe);
        const tIm = (forward[6 * j + 1] = source[2 * j + 1] + wIm);
        const uRe = (forward[6 * j + 4] = 1 - c * aRe);
        const uIm = (forward[6 * j + 5] = -c * aIm);
        const pivotRe = uRe * (2 - pRe) + uIm * pIm + 2 * aRe;
        const pivotIm = uIm * (2 - pRe) - uRe * pIm + 2 * aIm;
        const size = 1 / (pivotRe * pivotRe + pivotIm * pivotIm);
        const inverseRe = (forward[6 * j + 2] = pivotRe * size);
        const inverseIm = (forward[6 * j + 3] = -pivotIm * size);
        pRe = uRe * inverseRe - uIm * inverseIm;
        pIm = uRe * inverseIm + uIm * inverseRe;
        wRe = pRe * tRe - pIm * tIm;
        wIm = pRe * tIm + pIm * tRe;
      }
      // x = (t + y(j+1)) / pivot, y = u x
      for (let j = rows - 1, yRe = 0, yIm = 0; j >= 0; j--) {
        const sumRe = forward[6 * j] + yRe;
        const sumIm = forward[6 * j + 1] + yIm;
        const xRe = forward[6 * j + 2] * sumRe - forward[6 * j + 3] * sumIm;
        const xIm = forward[6 * j + 2] * sumIm + forward[6 * j + 3] * sumRe;
        yRe = forward[6 * j + 4] * xRe - forward[6 * j + 5] * xIm;
        yIm = forward[6 * j + 4] * xIm + forward[6 * j + 5] * xRe;
        result[2 * j] += residueRe * xRe - residueIm * xIm;
        result[2 * j + 1] += residueRe * xIm + residueIm * xRe;
      }
    }

    for (let part = 0, at = 2 * channel * stride; part < 2; part++, at += stride) {
      for (let j = 0; j < rows; j++)
        data[at + j] = constant * data[at + j] + root[j] * result[2 * j + part];
    }
  }
}
