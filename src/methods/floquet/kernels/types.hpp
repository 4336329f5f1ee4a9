// The arguments of the kernels, as types.ts defines them.
#pragma once
#include "../../../kernels/native/simd.hpp"

namespace {

struct Shape {
  Index rows, stride;
  Index length() const { return 2 * rows * stride; }
};

struct Band {
  const int32_t *first, *start;
  const double* values;
  Index lower;  // the number of elements on and below the diagonal
};

struct Pair {
  Vec re, im;
};

INLINE Pair loadPair(const double* from, Index gap) { return {load(from), load(from + gap)}; }
INLINE void storePair(double* to, Index gap, Pair z) { store(to, z.re), store(to + gap, z.im); }
INLINE Pair times(Pair a, Pair b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
INLINE Pair operator+(Pair a, Pair b) { return {a.re + b.re, a.im + b.im}; }
INLINE Pair spread(const double* z) { return {Vec{} + z[0], Vec{} + z[1]}; }

// c − a b
INLINE Pair less(Pair c, Pair a, Pair b) {
  return {c.re - a.re * b.re + a.im * b.im, c.im - a.re * b.im - a.im * b.re};
}

}  // namespace
