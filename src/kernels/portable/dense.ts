import type { DenseKernels, DenseStep, ProductStep } from '../dense-steps.js';

/** Four sums at a time share each element of a. Past the last column they repeat it. */
function multiply({ m, n, k, alpha, beta, a, b, c }: Omit<ProductStep, 'kind'>): void {
  const { data: left, columnStride: leftStep } = a;
  const { data: right, rowStride: rightStep } = b;
  const update = (i: number, j: number, sum: number): void => {
    if (j >= n) return;
    const at = c.offset + i * c.rowStride + j * c.columnStride;
    c.data[at] = alpha * sum + (beta === 0 ? 0 : beta * c.data[at]);
  };
  for (let j = 0; j < n; j += 4) {
    const second = Math.min(1, n - 1 - j) * b.columnStride;
    const third = Math.min(2, n - 1 - j) * b.columnStride;
    const fourth = Math.min(3, n - 1 - j) * b.columnStride;
    for (let i = 0; i < m; i++) {
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      let p = a.offset + i * a.rowStride;
      let q = b.offset + j * b.columnStride;
      for (let l = 0; l < k; l++, p += leftStep, q += rightStep) {
        const factor = left[p];
        sum0 += factor * right[q];
        sum1 += factor * right[q + second];
        sum2 += factor * right[q + third];
        sum3 += factor * right[q + fourth];
      }
      update(i, j, sum0);
      update(i, j + 1, sum1);
      update(i, j + 2, sum2);
      update(i, j + 3, sum3);
    }
  }
}

function take(step: DenseStep): void {
  if (step.kind === 'product') return multiply(step);
  const { kind, planes, from, to, map, weights, alpha } = step;
  const gathers = kind === 'gather';
  const beta = gathers ? step.beta : 1;
  for (let plane = 0; plane < planes; plane++) {
    const source = from.offset + plane * from.rowStride;
    const target = to.offset + plane * to.rowStride;
    for (let i = 0; i < map.length; i++) {
      const read = source + (gathers ? map[i] : i);
      const written = target + (gathers ? i : map[i]);
      const value = alpha * (weights ? weights[i] : 1) * from.data[read];
      to.data[written] = beta === 0 ? value : value + beta * to.data[written];
    }
  }
}

export const portableDenseKernels: DenseKernels = {
  threads: () => 1,
  gemm: (m, n, k, alpha, a, b, beta, c) => multiply({ m, n, k, alpha, beta, a, b, c }),
  compile: (batches) => () => batches.forEach((steps) => steps.forEach(take)),
};
