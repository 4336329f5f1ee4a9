// C = alpha A B + beta C for any strides. A large product keeps a packed block of B in the second
// cache and six rows of A in the first; a small or skinny one reads both where they lie.
#pragma once
#include "tiles.hpp"

namespace {

INLINE Index vectorsIn(Index count) { return (count + width - 1) / width; }

INLINE Product transposed(const Product& p) {
  return {p.n, p.m, p.k, p.alpha, p.beta, p.b.transposed(), p.a.transposed(), p.c.transposed()};
}

// Copies a matrix into contiguous rows that lie `stride` apart.
void pack(View from, Index rows, Index columns, double* to, Index stride) {
  if (from.columnStride == 1) {
    for (Index i = 0; i < rows; i++) {
      Index j = 0;
      for (; j + width <= columns; j += width) store(to + i * stride + j, load(from.at(i, j).data));
      if (j < columns) store(to + i * stride + j, Part(columns - j).load(from.at(i, j).data));
    }
    return;
  }
  const bool hasSquares = from.rowStride == 1 && rows >= width && columns >= width;
  const Index step = hasSquares ? width : 1;
  for (Index j = 0; j < columns; j += step) {
    for (Index i = 0; i < rows; i += step) {
      // The last square overlaps the one before it.
      const Index top = smaller(i, rows - step), left = smaller(j, columns - step);
      double *source = from.at(top, left).data, *target = to + top * stride + left;
      if (hasSquares) transposeSquare(target, stride, source, from.columnStride);
      else *target = *source;
    }
  }
}

INLINE void multiplyTile(const Product& p) {
  const Tile tile = rowTiles[p.n < width ? 0 : vectorsIn(p.n)][p.m - 1];
  if (p.c.columnStride == 1) return tile(p);
  double sums[tileRows * tileColumns];
  tile({p.m, p.n, p.k, p.alpha, 0, p.a, p.b, {sums, tileColumns, 1}});
  for (Index j = 0; j < p.n; j++) {
    for (Index i = 0; i < p.m; i++) update(p.c.at(i, j).data, sums[i * tileColumns + j], p.beta);
  }
}

// A block whose part of B fits in the workspace.
INLINE void multiplyBlock(const Product& p, bool packsB, double* workspace) {
  double *sliver = workspace, *panels = workspace + tileRows * blockDepth;
  for (Index j = 0; packsB && j < p.n; j += tileColumns) {
    pack(p.b.at(0, j), p.k, smaller(tileColumns, p.n - j), panels + j * p.k, tileColumns);
  }
  const bool packsA = p.a.columnStride > 64 && p.k > 32 && p.n > 2 * tileColumns;
  Product tile = p;
  for (Index i = 0; i < p.m; i += tileRows) {
    tile.m = smaller(tileRows, p.m - i), tile.a = p.a.at(i, 0);
    if (packsA) {
      for (Index l = 0; l < p.k; l++) {
        __builtin_prefetch(p.a.at(i + 2 * tileRows, l).data, 0, 2);
        for (Index r = 0; r < tile.m; r++) sliver[l * tileRows + r] = *tile.a.at(r, l).data;
      }
      tile.a = {sliver, 1, tileRows};
    }
    for (Index j = 0; j < p.n; j += tileColumns) {
      tile.n = smaller(tileColumns, p.n - j), tile.c = p.c.at(i, j);
      tile.b = packsB ? View{panels + j * p.k, tileColumns, 1} : p.b.at(0, j);
      multiplyTile(tile);
    }
  }
}

// One share of C. It is cut between tiles, so that every element is summed as in the whole.
INLINE Product shareOf(const Product& p, Share share, Index columns, bool byColumns) {
  Product own = p;
  if (byColumns) {
    const auto [first, end] = share.of(p.n, columns);
    own.n = end - first, own.b = p.b.at(0, first), own.c = p.c.at(0, first);
  } else {
    const auto [first, end] = share.of(p.m, tileRows);
    own.m = end - first, own.a = p.a.at(first, 0), own.c = p.c.at(first, 0);
  }
  return own;
}

void multiplyByRows(const Product& whole, Share share, double* workspace) {
  const bool isLarge = whole.k * whole.n > 4096;
  const bool packsB = whole.b.columnStride != 1 || (isLarge && whole.m > 4 * tileRows);
  const bool isWide = whole.n >= smaller(whole.m, 4 * tileColumns * share.parts);
  const Product p = shareOf(whole, share, tileColumns, isWide && whole.n > tileColumns);
  if (p.m == 0) return;
  // An unpacked B streams from memory, a few whole rows at a time.
  const Index depth = packsB || !isLarge ? blockDepth : 32, span = packsB ? blockColumns : p.n;
  for (Index j = 0; j < p.n; j += span) {
    for (Index l = 0; l == 0 || l < p.k; l += depth) {
      multiplyBlock({p.m, smaller(span, p.n - j), smaller(depth, p.k - l), p.alpha,
                     l == 0 ? p.beta : 1, p.a.at(0, l), p.b.at(l, j), p.c.at(0, j)},
                    packsB, workspace);
    }
  }
}

void multiplyByDots(const Product& p) {
  constexpr Index depth = 4096;
  for (Index l = 0; l < p.k; l += depth) {
    for (Index j = 0; j < p.n; j += tileVectors) {
      for (Index i = 0; i < p.m; i += tileRows) {
        const Index m = smaller(tileRows, p.m - i);
        dotTiles[m - 1]({m, smaller(tileVectors, p.n - j), smaller(depth, p.k - l), p.alpha,
                         l == 0 ? p.beta : 1, p.a.at(i, l), p.b.at(l, j), p.c.at(i, j)});
      }
    }
  }
}

// Rough times, in multiply-adds of a vector. A tile of few rows waits for its loads.
INLINE double rowCost(const Product& p) {
  const double m = p.m, n = p.n, k = p.k;
  return (m + 1) * vectorsIn(p.n) * k + (p.b.columnStride != 1) * k * n +
         (p.c.columnStride != 1) * 3 * m * n * (1 + p.k / blockDepth);
}

INLINE double dotCost(const Product& p) {
  return 1.3 * p.m * double(p.n) * (vectorsIn(p.k) + 5);
}

// C or its transpose, by rows or by dot products, whichever the shapes and strides favour.
void gemm(Product p, Share share, double* workspace) {
  if (p.m == 0 || p.n == 0) return;
  if (p.m == 1) p.a.rowStride = p.c.rowStride = 1;
  if (p.n == 1) p.b.columnStride = p.c.columnStride = 1;
  const Product flipped = transposed(p);
  const double cost = rowCost(p), flippedCost = rowCost(flipped);
  const bool hasDots = p.a.columnStride == 1 && p.b.rowStride == 1 && p.k > 0;
  const bool isSkinny = smaller(p.m, p.n) <= 4 * tileRows;
  if (hasDots && isSkinny && dotCost(p) < cost && dotCost(p) < flippedCost) {
    return multiplyByDots(shareOf(p.m <= p.n ? p : flipped, share, tileVectors, true));
  }
  multiplyByRows(cost <= flippedCost ? p : flipped, share, workspace);
}

}  // namespace
