// A vector holds several Gaussians of the bra while the ket is summed, and then several densities of
// the ket while the bra is.
#pragma once
#include "../threads.hpp"
#include "hermite.hpp"

namespace {

constexpr Index gaussianLength = 5, bound = 4;

struct Selection {
  const double* gaussians;
  const int32_t *layout, *shares, *derivatives;
  const double* weights;
  Index size;
  const int32_t* slots;
  Index count;
  const int32_t* chosen;

  Index degree(Index gaussian) const { return layout[2 * gaussian]; }

  // Calls visit(slot, first term, end of the terms) for each share in a selected density.
  template <typename Visit>
  INLINE void eachShare(Index gaussian, Visit visit) const {
    for (Index share = layout[2 * gaussian + 1]; share < layout[2 * gaussian + 3]; share++) {
      const Index slot = slots[shares[2 * share]];
      if (slot >= 0) visit(slot, shares[2 * share + 1], shares[2 * share + 3]);
    }
  }
};

// Adds one share of the ket to `block` derivatives of its potential.
template <Index block>
INLINE void addKet(const Selection& ket, Index first, Index end, const Step* own, const Vec* cube,
                   Vec* potential) {
  Vec sums[block];
  UNROLL for (Index h = 0; h < block; h++) sums[h] = potential[h];
  for (Index term = first; term < end; term++) {
    const Vec* from = cube + steps.at[ket.derivatives[term]].place;
    UNROLL for (Index h = 0; h < block; h++) sums[h] += ket.weights[term] * from[own[h].place];
  }
  UNROLL for (Index h = 0; h < block; h++) potential[h] = sums[h];
}

// potentials[ket's slot][bra's derivative], for the Gaussians of the bra in `own`.
void sumKet(const double* table, const Vec* own, Index degree, double least, const Selection& ket,
            Vec* cube, Vec* potentials) {
  const Index count = hermiteCount(degree);
  for (Index i = 0; i < ket.count; i++) {
    const Index gaussian = ket.chosen[i], whole = degree + ket.degree(gaussian);
    const double* other = ket.gaussians + gaussian * gaussianLength;
    if (other[bound] < least) continue;
    derivers[smaller(whole, unrolledDegrees)](table, whole, own, other, cube);
    ket.eachShare(gaussian, [&](Index slot, Index first, Index end) {
      Vec* potential = potentials + slot * count;
      Index h = 0;
      for (; h + 5 <= count; h += 5) addKet<5>(ket, first, end, steps.at + h, cube, potential + h);
      if (h + 4 == count) return addKet<4>(ket, first, end, steps.at + h, cube, potential + h);
      for (; h < count; h++) addKet<1>(ket, first, end, steps.at + h, cube, potential + h);
    });
  }
}

// Adds one share of the bra to `block` vectors of its row.
template <Index block>
INLINE void addBra(const Selection& bra, Index first, Index end, const double* potentials,
                   Index stride, double* row) {
  Vec sums[block];
  UNROLL for (Index v = 0; v < block; v++) sums[v] = load(row + v * width);
  for (Index term = first; term < end; term++) {
    const Index h = bra.derivatives[term];
    const double weight = steps.at[h].sign * bra.weights[term], *from = potentials + h * stride;
    UNROLL for (Index v = 0; v < block; v++) sums[v] += weight * load(from + v * width);
  }
  UNROLL for (Index v = 0; v < block; v++) store(row + v * width, sums[v]);
}

// potentials[bra's derivative][ket's slot], for one Gaussian of the bra.
void sumBra(const Selection& bra, Index gaussian, const double* potentials, Index stride,
            double* out) {
  bra.eachShare(gaussian, [&](Index slot, Index first, Index end) {
    double* row = out + slot * stride;
    Index k = 0;
    for (; k + 4 * width <= stride; k += 4 * width) {
      addBra<4>(bra, first, end, potentials + k, stride, row + k);
    }
    for (; k < stride; k += width) addBra<1>(bra, first, end, potentials + k, stride, row + k);
  });
}

constexpr Index repelWorkspace(Index stride) {
  return width * (side * side * side + 2 * hermiteCount(maxDegree) * stride);
}

// How many of the bra's Gaussians from `next` on go into one vector. They have one degree.
Index groupSize(const Selection& bra, Index next) {
  const Index most = smaller(width, bra.count - next), degree = bra.degree(bra.chosen[next]);
  Index size = 1;
  while (size < most && bra.degree(bra.chosen[next + size]) == degree) size++;
  return size;
}

// The ket's potentials at a group of the bra, as [lane][bra's derivative][ket's slot].
const double* potentialsAt(const Selection& bra, const int32_t* group, Index filled,
                           const Selection& ket, const double* table, double threshold,
                           Index stride, double* workspace) {
  Vec *cube = reinterpret_cast<Vec*>(workspace), *potentials = cube + side * side * side;
  const Index degree = bra.degree(group[0]), count = hermiteCount(degree);
  Vec own[bound];
  double largest = 0;
  for (Index lane = 0; lane < width; lane++) {
    const double* gaussian = bra.gaussians + group[smaller(lane, filled - 1)] * gaussianLength;
    for (Index k = 0; k < bound; k++) own[k][lane] = gaussian[k];
    if (gaussian[bound] > largest) largest = gaussian[bound];
  }
  for (Index k = 0; k < count * stride; k++) potentials[k] = Vec{};
  sumKet(table, own, degree, threshold / largest, ket, cube, potentials);

  double* byLane = reinterpret_cast<double*>(potentials + count * stride);
  for (Index k = 0; k < stride; k += width) {
    for (Index h = 0; h < count; h++) {
      transposeSquare(byLane + h * stride + k, count * stride,
                      reinterpret_cast<double*>(potentials + k * count + h), count * width);
    }
  }
  return byLane;
}

// Each thread claims the next group. Groups add to the same rows, so they do that in turn.
void repel(const Selection& bra, const Selection& ket, const double* table, double threshold,
           Index stride, double* out, Threads threads, double* workspace) {
  Index claimed = 0, added = 0;
  const double nanoseconds = ket.count < 64 ? 0 : 10.0 * bra.count * ket.count;
  threads.share(threads.count(), nanoseconds, [&](Index, Index, Index thread) {
    for (Index next; (next = __atomic_load_n(&claimed, __ATOMIC_RELAXED)) < bra.count;) {
      const Index filled = groupSize(bra, next);
      if (!__sync_bool_compare_and_swap(&claimed, next, next + filled)) continue;
      const int32_t* group = bra.chosen + next;
      const double* potentials = potentialsAt(bra, group, filled, ket, table, threshold, stride,
                                              workspace + thread * repelWorkspace(stride));
      threads.await(thread, [&] { return __atomic_load_n(&added, __ATOMIC_ACQUIRE) == next; });
      const Index each = hermiteCount(bra.degree(group[0])) * stride;
      for (Index lane = 0; lane < filled; lane++) {
        sumBra(bra, group[lane], potentials + lane * each, stride, out);
      }
      __atomic_store_n(&added, next + filled, __ATOMIC_RELEASE);
    }
  });
}

}  // namespace
