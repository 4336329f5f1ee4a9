// Operators that are local in r and banded in l.
#pragma once
#include <string.h>

#include "../../../kernels/native/threads.hpp"
#include "types.hpp"

namespace {

// Applies the terms of `row` to the row `own` of `from`, and gives each vector to `use`.
template <typename Use>
INLINE void applyTerms(const Packets& from, Index own, Index row, Index channels, Index reach,
                       const Terms& terms, Use use) {
  const double* radial = terms.radial + row * terms.count;
  const double* base = from.at(0, own);
  const Index plane = from.lanes, stride = 2 * plane * from.rows;
  const Index count = terms.count, angularStride = terms.lanes;
  const Term* table = terms.table;
  const double* angular = terms.angular;
  for (Index channel = 0, begin = 0, end = 0; channel < channels; channel++, begin = end) {
    while (end < count && table[end].target == channel) end++;
    for (Index l = 0; l < reach; l += width) {
      Vec re = {}, im = {};
      for (Index t = begin; t < end; t++) {
        const double* source = base + table[t].source * stride + table[t].shift + l;
        const Vec weight = radial[t] * load(angular + t * angularStride + l);
        re += weight * load(source), im += weight * load(source + plane);
      }
      use(channel, l, re, im);
    }
  }
}

// Calls body(rows, thread) on parts of the rows, where each l of a row takes `nanoseconds`.
template <class Body>
void shareRows(Threads threads, const Packets& p, Range rows, double nanoseconds, const Body& body) {
  const Index count = rows.to - rows.from;
  if (count <= 0) return;
  const double all = nanoseconds * count * p.widths[rows.from + count / 2];
  threads.share(count, all, [&](Index first, Index end, Index thread) {
    body(Range{rows.from + first, rows.from + end}, thread);
  });
}

void couple(Packets to, Packets from, Range rows, Terms terms, double keep, double scale) {
  for (Index j = rows.from; j < rows.to; j++) {
    applyTerms(from, j, j, to.channels, smaller(to.widths[j], terms.lanes), terms,
               [&](Index channel, Index l, Vec re, Vec im) {
                 double* at = to.at(channel, j) + l;
                 store(at, keep * load(at) + scale * re);
                 store(at + to.lanes, keep * load(at + to.lanes) + scale * im);
               });
  }
}

INLINE void addMultiple(double* at, Index plane, Complex factor, Vec re, Vec im) {
  store(at, load(at) + factor.re * re - factor.im * im);
  store(at + plane, load(at + plane) + factor.re * im + factor.im * re);
}

// Leaves a vector of squares for each row.
void accumulate(Packets to, Packets from, Range rows, Complex factor, double* squares) {
  const bool adds = factor.re != 0 || factor.im != 0;
  for (Index j = rows.from; j < rows.to; j++) {
    Vec square = {};
    for (Index channel = 0; channel < to.channels; channel++) {
      const double* source = from.at(channel, j);
      for (Index l = 0, reach = to.widths[j]; l < reach; l += width) {
        const Vec re = load(source + l), im = load(source + to.lanes + l);
        if (adds) addMultiple(to.at(channel, j) + l, to.lanes, factor, re, im);
        square += re * re + im * im;
      }
    }
    store(squares + j * width, square);
  }
}

// Whether every term that is shifted out of the packets is zero there.
bool staysInside(const Packets& p, Range rows, Terms terms) {
  for (Index t = 0; t < terms.count; t++) {
    const Index shift = terms.table[t].rowShift;
    const Index from = shift > 0 && p.rows - shift > rows.from ? p.rows - shift : rows.from;
    for (Index j = from, to = shift > 0 ? rows.to : smaller(rows.to, -shift); j < to; j++) {
      if (terms.radial[j * terms.count + t] != 0) return false;
    }
  }
  return true;
}

void contractRows(Packets p, Range rows, Terms terms, double* sums) {
  for (Index t = 0; t < terms.count; t++) {
    const Term term = terms.table[t];
    Vec sumRe = {}, sumIm = {};
    for (Index j = rows.from; j < rows.to; j++) {
      const double radial = terms.radial[j * terms.count + t];
      if (radial == 0) continue;
      const double* left = p.at(term.target, j);
      const double* right = p.at(term.source, j + term.rowShift) + term.shift;
      Vec re = {}, im = {};
      for (Index l = 0, reach = smaller(p.widths[j], terms.lanes); l < reach; l += width) {
        const Vec a = load(left + l), b = load(left + p.lanes + l);
        const Vec c = load(right + l), d = load(right + p.lanes + l);
        const Vec weight = load(terms.angular + t * terms.lanes + l);
        re += weight * (a * c + b * d), im += weight * (a * d - b * c);
      }
      sumRe += radial * re, sumIm += radial * im;
    }
    sums[2 * t] = total(sumRe), sums[2 * t + 1] = total(sumIm);
  }
}

// The rows are summed in blocks, which are the same for any number of threads.
constexpr Index blockRows = 8;
INLINE Index blocksIn(Range rows) {
  return rows.to > rows.from ? (rows.to - rows.from - 1) / blockRows + 1 : 0;
}

// `partial` holds as many `sums` as there are blocks.
void contract(Packets p, Range rows, Terms terms, double* sums, Threads threads, double* partial) {
  const Index blocks = blocksIn(rows), each = 2 * terms.count;
  const double nanoseconds = 0.2 * blocks * blockRows * terms.count * terms.lanes;
  threads.share(blocks, nanoseconds, [&](Index first, Index end, Index) {
    for (Index block = first; block < end; block++) {
      const Index j = rows.from + block * blockRows;
      contractRows(p, {j, smaller(j + blockRows, rows.to)}, terms, partial + block * each);
    }
  });
  memset(sums, 0, each * sizeof(double));
  for (Index block = 0; block < blocks; block++) {
    for (Index i = 0; i < each; i++) sums[i] += partial[block * each + i];
  }
}

}  // namespace
