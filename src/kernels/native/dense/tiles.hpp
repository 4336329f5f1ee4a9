// The innermost loops of a matrix product, each on a tile of C that fits in the registers.
#pragma once
#if WIDTH > 2
#include <immintrin.h>
#endif

#include "../simd.hpp"
#include "types.hpp"

namespace {

constexpr Index tileRows = 6, tileVectors = WIDTH == 8 ? 4 : 2, tileColumns = tileVectors * width;

// The first `count` lanes of a vector. Nothing beyond them is read or written.
struct Part {
#if WIDTH == 8
  __mmask8 mask;
  INLINE Part(Index count) : mask((1 << count) - 1) {}
  INLINE Vec load(const double* from) const { return _mm512_maskz_loadu_pd(mask, from); }
  INLINE void store(double* to, Vec value) const { _mm512_mask_storeu_pd(to, mask, value); }
#elif WIDTH == 4
  __m256i mask;
  INLINE Part(Index count) : mask(__m256i{0, 1, 2, 3} < count) {}
  INLINE Vec load(const double* from) const { return _mm256_maskload_pd(from, mask); }
  // AMD's masked store takes some forty steps.
  INLINE void store(double* to, Vec value) const {
    UNROLL for (Index i = 0; i < width; i++) {
      if (mask[i]) to[i] = value[i];
    }
  }
#else
  Index last;
  INLINE Part(Index count) : last(count - 1) {}
  INLINE Vec load(const double* from) const { return Vec{from[0], last ? from[1] : 0}; }
  INLINE void store(double* to, Vec value) const { to[last] = value[last], to[0] = value[0]; }
#endif
};

INLINE void update(double* c, double sum, double beta) { *c = beta == 0 ? sum : sum + beta * *c; }

// Vectors run along the rows of B, which must be contiguous. The last is masked, or else it
// overlaps the one before it, and both find the same numbers there.
template <Index rows, Index vectors, bool isMasked>
void rowTile(const Product& p) {
  const Part part(p.n - (vectors - 1) * width);
  const auto place = [n = p.n](Index v) { return isMasked || v + 1 < vectors ? v * width : n - width; };
  const auto read = [&](const double* row, Index v) {
    return isMasked && v + 1 == vectors ? part.load(row + place(v)) : load(row + place(v));
  };
  const Index aRow = p.a.rowStride, aStep = p.a.columnStride, bStep = p.b.rowStride;
  const double *a = p.a.data, *b = p.b.data;
  Vec sum[rows][vectors] = {};
  for (Index l = p.k; l > 0; l--, a += aStep, b += bStep) {
    Vec row[vectors];
    UNROLL for (Index v = 0; v < vectors; v++) row[v] = read(b, v);
    UNROLL for (Index i = 0; i < rows; i++) {
      UNROLL for (Index v = 0; v < vectors; v++) sum[i][v] += a[i * aRow] * row[v];
    }
  }
  const double alpha = p.alpha, beta = p.beta;
  const View c = p.c;
  UNROLL for (Index i = 0; i < rows; i++) {
    double* to = c.data + i * c.rowStride;
    Vec values[vectors];
    UNROLL for (Index v = 0; v < vectors; v++) {
      values[v] = alpha * sum[i][v];
      if (beta != 0) values[v] += beta * read(to, v);
    }
    UNROLL for (Index v = 0; v < vectors; v++) {
      if (isMasked && v + 1 == vectors) part.store(to + place(v), values[v]);
      else store(to + place(v), values[v]);
    }
  }
}

// Vectors run along the summed index, which must be contiguous in both A and B.
template <Index rows>
void dotTile(const Product& p) {
  const double* column[tileVectors];
  UNROLL for (Index j = 0; j < tileVectors; j++) column[j] = p.b.at(0, smaller(j, p.n - 1)).data;
  Vec sum[rows][tileVectors] = {};
  const auto add = [&](Index l, auto read) __attribute__((always_inline)) {
    Vec b[tileVectors];
    UNROLL for (Index j = 0; j < tileVectors; j++) b[j] = read(column[j] + l);
    UNROLL for (Index i = 0; i < rows; i++) {
      const Vec a = read(p.a.data + i * p.a.rowStride + l);
      UNROLL for (Index j = 0; j < tileVectors; j++) sum[i][j] += a * b[j];
    }
  };
  Index l = 0;
  for (; l + width <= p.k; l += width) add(l, [](const double* from) { return load(from); });
  if (l < p.k) add(l, [part = Part(p.k - l)](const double* from) { return part.load(from); });
  // Unzipping and adding neighbours leaves the total of each vector in a lane of its own.
  constexpr Index count = rows * tileVectors, groups = (count + width - 1) / width;
  double totals[groups * width];
  UNROLL for (Index group = 0; group < groups; group++) {
    Vec v[width];
    UNROLL for (Index i = 0; i < width; i++) {
      const Index at = group * width + i;
      v[i] = at < count ? sum[at / tileVectors][at % tileVectors] : Vec{};
    }
    UNROLL for (Index left = width / 2; left > 0; left /= 2) {
      UNROLL for (Index i = 0; i < left; i++) {
        v[i] = evens(v[2 * i], v[2 * i + 1]) + odds(v[2 * i], v[2 * i + 1]);
      }
    }
    store(totals + group * width, p.alpha * v[0]);
  }
  for (Index i = 0; i < rows; i++) {
    for (Index j = 0; j < p.n; j++) update(p.c.at(i, j).data, totals[i * tileVectors + j], p.beta);
  }
}

using Tile = void (*)(const Product&);
#define EACH_HEIGHT(tile, ...) \
  {tile<1 __VA_ARGS__>, tile<2 __VA_ARGS__>, tile<3 __VA_ARGS__>, \
   tile<4 __VA_ARGS__>, tile<5 __VA_ARGS__>, tile<6 __VA_ARGS__>}
constexpr Tile dotTiles[tileRows] = EACH_HEIGHT(dotTile, );

// By the number of vectors, with a part of one as 0. Only AVX-512 has masks at no cost.
constexpr Tile rowTiles[tileVectors + 1][tileRows] = {
    EACH_HEIGHT(rowTile, , 1, true),
    EACH_HEIGHT(rowTile, , 1, WIDTH == 8),
    EACH_HEIGHT(rowTile, , 2, WIDTH == 8),
#if WIDTH == 8
    EACH_HEIGHT(rowTile, , 3, true),
    EACH_HEIGHT(rowTile, , 4, true),
#endif
};

}  // namespace
