// Thomas's algorithm on eight channels at once, as ../../portable/sweep.ts has it. Tiles are
// transposed on the way in and out, so that a vector holds one row of several channels. The poles'
// recurrences are independent, and hide each other's latency.
#pragma once
#include "types.hpp"

namespace {

struct Complex {
  Vec re, im;
};
INLINE Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
INLINE Complex operator*(double a, Complex b) { return {a * b.re, a * b.im}; }
INLINE Complex operator*(Complex a, Complex b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
INLINE Complex multiplyAdd(Complex a, Complex b, Complex c) {
  return {c.re + a.re * b.re - a.im * b.im, c.im + a.re * b.im + a.im * b.re};
}
INLINE Complex loadComplex(const double* from) { return {load(from), load(from + lanes)}; }
INLINE void store(double* to, Complex value) { store(to, value.re), store(to + lanes, value.im); }

template <Index poles>
void sweepGroup(double* data, Index stride, Index rows, RadialOperator op, Resolvents sum,
                const double* __restrict systems, double* __restrict work) {
  constexpr Index vectors = lanes / width, entry = 2 * lanes;
  // A row of `work` holds ψ, then t and 1/pivot of each pole.
  constexpr Index workRow = entry * (1 + 2 * poles);
  const double c = op.compactness;
  const auto diagonal = [&](Index j, Index v, Index k) {
    const Complex z = loadComplex(systems + entry * (1 + 2 * k) + v * width);
    const Vec real = op.fixed[j] + op.centrifugal[j] * load(systems + v * width);
    return Complex{real - op.metric[j] * z.re, -op.metric[j] * sum.damping[j] - op.metric[j] * z.im};
  };
  const auto compact = [&](Complex a) { return Complex{1 - c * a.re, -c * a.im}; };
  const auto takeIn = [&](Index tile) {
    transposeTile(work + tile * workRow, workRow, data + tile, 2 * stride);
    transposeTile(work + tile * workRow + lanes, workRow, data + stride + tile, 2 * stride);
  };

  takeIn(0);
  Complex before[vectors], here[vectors], p[vectors][poles], w[vectors][poles] = {};
  UNROLL for (Index v = 0; v < vectors; v++) {
    const Complex origin = {load(systems + lanes + v * width), Vec{}};
    here[v] = op.root[0] * loadComplex(work + v * width);
    before[v] = origin * here[v];
    UNROLL for (Index k = 0; k < poles; k++) p[v][k] = origin;
    store(work + rows * workRow + v * width, Complex{});
  }
  for (Index j = 0; j < rows; j++) {
    if (j % lanes == 0 && j + lanes < rows) takeIn(j + lanes);
    // Another core may have written these rows last. Each row asks for one channel's, in good time.
    const double* ahead = data + 2 * (j % lanes) * stride + j - j % lanes + 6 * lanes;
    __builtin_prefetch(ahead, 1, 2), __builtin_prefetch(ahead + stride, 1, 2);
    UNROLL for (Index v = 0; v < vectors; v++) {
      double* row = work + j * workRow + v * width;
      const Complex next = op.root[smaller(j + 1, rows - 1)] * loadComplex(row + workRow);
      const Complex source = (1 - c) * here[v] + (c / 2) * (before[v] + next);
      before[v] = here[v], here[v] = next;
      UNROLL for (Index k = 0; k < poles; k++) {
        const Complex a = diagonal(j, v, k), u = compact(a), t = source + w[v][k];
        const Complex pivot = multiplyAdd(u, {2 - p[v][k].re, -p[v][k].im}, a + a);
        const Vec size = 1 / (pivot.re * pivot.re + pivot.im * pivot.im);
        // The product with u does not wait for the division.
        const Complex conjugate = {pivot.re, -pivot.im}, ratio = u * conjugate;
        p[v][k] = {ratio.re * size, ratio.im * size};
        w[v][k] = p[v][k] * t;
        store(row + entry * (1 + 2 * k), t);
        store(row + entry * (2 + 2 * k), Complex{conjugate.re * size, conjugate.im * size});
      }
    }
  }

  Complex y[vectors][poles] = {};
  for (Index j = rows - 1; j >= 0; j--) {
    UNROLL for (Index v = 0; v < vectors; v++) {
      double* row = work + j * workRow + v * width;
      Complex total = {};
      UNROLL for (Index k = 0; k < poles; k++) {
        const Complex t = loadComplex(row + entry * (1 + 2 * k));
        const Complex x = loadComplex(row + entry * (2 + 2 * k)) * (t + y[v][k]);
        y[v][k] = compact(diagonal(j, v, k)) * x;
        total = multiplyAdd(loadComplex(systems + entry * (2 + 2 * k) + v * width), x, total);
      }
      store(row, sum.constant * loadComplex(row) + op.root[j] * total);
    }
    if (j % lanes != 0) continue;
    transposeTile(data + j, 2 * stride, work + j * workRow, workRow);
    transposeTile(data + stride + j, 2 * stride, work + j * workRow + lanes, workRow);
  }
}

void sweep(Waves waves, RadialOperator op, Resolvents sum, Threads threads, double* workspace) {
  const Index groups = waves.rows > 0 ? (waves.channels + lanes - 1) / lanes : 0;
  const auto sweepOne = sum.poles == 1 ? sweepGroup<1> : sweepGroup<2>;
  threads.share(groups, 2.5 * waves.rows * waves.channels, [&](Index first, Index end, Index thread) {
    for (Index channel = first * lanes; channel < end * lanes; channel += lanes) {
      sweepOne(waves.plane(2 * channel), waves.stride, waves.rows, op, sum,
               sum.systems + channel * (2 + 4 * sum.poles),
               workspace + thread * sweepWorkspace(waves.rows));
    }
  });
}

}  // namespace
