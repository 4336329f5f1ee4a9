// The band matrices of all channels, a vector of channels at a time.
#pragma once
#include "types.hpp"

namespace {

constexpr Index step = 2 * lanes;

INLINE Index originOf(Index channel, Band band) {
  return channel / lanes * band.lower * step + channel % lanes;
}

void factorize(Shape shape, Band band, double* factors, const double* diagonal) {
  const Index stride = shape.stride;
  for (Index c = 0; c < stride; c += width) {
    double* end = factors + originOf(c, band);
    for (Index j = 0; j < shape.rows; j++) {
      const double* value = band.values + 2 * band.start[j];
      for (Index i = band.first[j]; i < j; i++, value += 2, end += step)
        storePair(end, lanes, spread(value));
      storePair(end, lanes, spread(value) + loadPair(diagonal + 2 * stride * j + c, stride));
      end += step;
    }
    for (Index j = shape.rows - 1; j >= 0; j--) {
      const Index first = band.first[j];
      const Pair pivot = loadPair(end - step, lanes);
      const Vec size = 1 / (pivot.re * pivot.re + pivot.im * pivot.im);
      const Pair inverse = {pivot.re * size, -pivot.im * size};
      storePair(end - step, lanes, inverse);
      end -= step * (j - first + 1);
      double* above = end;
      for (Index i = j - 1; i >= first; i--) {
        const Pair u = times(loadPair(end + step * (i - first), lanes), inverse);
        double* target = above - step * (i - first + 1);
        for (Index k = 0; k <= step * (i - first); k += step)
          storePair(target + k, lanes, less(loadPair(target + k, lanes), u, loadPair(end + k, lanes)));
        storePair(end + step * (i - first), lanes, u);
        above -= step * (i - band.first[i] + 1);
      }
    }
  }
}

// `x` is a workspace of one pair for each row, which keeps a sweep in the nearest cache.
void solve(Shape shape, Band band, const double* factors, double* out, const double* from, Pair* x) {
  const Index stride = shape.stride;
  for (Index c = 0; c < stride; c += width) {
    for (Index j = 0; j < shape.rows; j++) x[j] = loadPair(from + 2 * stride * j + c, stride);
    const double* f = factors + originOf(c, band) + band.lower * step;
    for (Index j = shape.rows - 1; j >= 0; j--) {
      const Pair own = x[j];
      x[j] = times(loadPair(f -= step, lanes), own);
      for (Index i = j - 1; i >= band.first[j]; i--) x[i] = less(x[i], loadPair(f -= step, lanes), own);
    }
    for (Index j = 0; j < shape.rows; j++, f += step) {
      Pair sum = {};
      for (Index i = band.first[j]; i < j; i++, f += step) sum = sum + times(loadPair(f, lanes), x[i]);
      x[j] = {x[j].re - sum.re, x[j].im - sum.im};
      storePair(out + 2 * stride * j + c, stride, x[j]);
    }
  }
}

}  // namespace
