// Vectors of WIDTH doubles, by the vector extensions of GCC and Clang. The same source becomes
// SSE2 or NEON (2), AVX2 (4) or AVX-512 (8).
#pragma once
#if WIDTH == 4
#include <immintrin.h>
#endif

#include "addon.hpp"

#define INLINE inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")

// Nothing here may have linkage: the linker would keep one instruction set's copy for all.
namespace {

constexpr Index width = WIDTH, lanes = 8;
typedef double Vec __attribute__((vector_size(8 * WIDTH), may_alias));
typedef double UnalignedVec __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));

INLINE Vec load(const double* from) { return *reinterpret_cast<const UnalignedVec*>(from); }
INLINE void store(double* to, Vec value) { *reinterpret_cast<UnalignedVec*>(to) = value; }
INLINE Index smaller(Index a, Index b) { return a < b ? a : b; }

INLINE double total(Vec value) {
  double sum = 0;
  UNROLL for (Index i = 0; i < width; i++) sum += value[i];
  return sum;
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t Mask __attribute__((vector_size(8 * WIDTH)));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, Mask{__VA_ARGS__})
#endif

// The even and the odd elements of a followed by b.
#if WIDTH == 2
INLINE Vec evens(Vec a, Vec b) { return SHUFFLE(a, b, 0, 2); }
INLINE Vec odds(Vec a, Vec b) { return SHUFFLE(a, b, 1, 3); }
#elif WIDTH == 4
INLINE Vec evens(Vec a, Vec b) { return SHUFFLE(a, b, 0, 2, 4, 6); }
INLINE Vec odds(Vec a, Vec b) { return SHUFFLE(a, b, 1, 3, 5, 7); }
#else
INLINE Vec evens(Vec a, Vec b) { return SHUFFLE(a, b, 0, 2, 4, 6, 8, 10, 12, 14); }
INLINE Vec odds(Vec a, Vec b) { return SHUFFLE(a, b, 1, 3, 5, 7, 9, 11, 13, 15); }
#endif

#if WIDTH == 4
// Transposes one square of vectors. AVX2 is slow to shuffle between halves, so the loads do that.
INLINE void transposeSquare(double* to, Index toStride, const double* from, Index fromStride) {
  Vec halves[2][2];
  UNROLL for (Index j = 0; j < 2; j++) {
    UNROLL for (Index i = 0; i < 2; i++) {
      const double* low = from + i * fromStride + 2 * j;
      const __m256d first = _mm256_castpd128_pd256(_mm_loadu_pd(low));
      halves[j][i] = _mm256_insertf128_pd(first, _mm_loadu_pd(low + 2 * fromStride), 1);
    }
  }
  UNROLL for (Index j = 0; j < 2; j++) {
    store(to + 2 * j * toStride, SHUFFLE(halves[j][0], halves[j][1], 0, 4, 2, 6));
    store(to + (2 * j + 1) * toStride, SHUFFLE(halves[j][0], halves[j][1], 1, 5, 3, 7));
  }
}
#else
// Transposes one square of vectors: log2(width) rounds of unzipping.
INLINE void transposeSquare(double* to, Index toStride, const double* from, Index fromStride) {
  Vec rows[width], next[width];
  UNROLL for (Index i = 0; i < width; i++) rows[i] = load(from + i * fromStride);
  UNROLL for (Index round = 1; round < width; round *= 2) {
    UNROLL for (Index i = 0; i < width / 2; i++) {
      next[i] = evens(rows[2 * i], rows[2 * i + 1]);
      next[i + width / 2] = odds(rows[2 * i], rows[2 * i + 1]);
    }
    UNROLL for (Index i = 0; i < width; i++) rows[i] = next[i];
  }
  UNROLL for (Index i = 0; i < width; i++) store(to + i * toStride, rows[i]);
}
#endif

INLINE void transposeTile(double* to, Index toStride, const double* from, Index fromStride) {
  UNROLL for (Index i = 0; i < lanes; i += width) {
    UNROLL for (Index j = 0; j < lanes; j += width) {
      transposeSquare(to + j * toStride + i, toStride, from + i * fromStride + j, fromStride);
    }
  }
}

}  // namespace
