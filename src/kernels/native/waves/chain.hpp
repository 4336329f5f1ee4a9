// exp(−i k r C) where C couples each channel to the next alone.
#pragma once
#include "series.hpp"

namespace {

// Whether C is a real chain 0 – 1 – 2 …, as for one m in linearly polarized light.
bool isChain(Coupling coupling, Index channels) {
  if (coupling.slots != 2 || channels < 2) return false;
  for (Index a = 0; a + 1 < channels; a++) {
    const double* weight = coupling.weights + 4 * a + 2;
    if (coupling.neighbors[2 * a + 1] != a + 1 || weight[0] == 0 || weight[1] != 0) return false;
  }
  return true;
}

// On a chain, −iC mixes the real part of a channel only with the imaginary parts of its
// neighbours, so there are two real chains. Scaled by s(a+1) = ±2 c(a) s(a), each obeys
// (−iC y)(a) = ±(y(a+1) − b(a) y(a−1)) / 2 with b = 4c(a−1)²: two multiply-adds for each term.
struct Chain {
  double *scale, *inverse, *b;

  // Returns false if the scales leave the range of a double.
  bool fill(Coupling coupling, Index channels) const {
    scale[0] = inverse[0] = 1;
    b[0] = 0;
    for (Index a = 1; a < channels; a++) {
      const double twice = 2 * coupling.weights[4 * a - 2];
      scale[a] = scale[a - 1] * (a % 2 ? twice : -twice);
      inverse[a] = 1 / scale[a];
      b[a] = twice * twice;
      if (__builtin_fabs(scale[a]) < 1e-100) return false;
    }
    b[channels] = 0;
    return true;
  }
};

// A block is read and written in runs of this many rows: the channels lie pages apart.
constexpr Index blockRows = blockLines * lanes;

// Asks for the next block a line at a time, amid the sums. The processor cannot guess those lines,
// and would stall if asked for all at once.
struct Lookahead {
  const double *line, *const end;
  Index evenStep, oddStep, asked = 0;

  INLINE bool isDone() const { return line >= end; }
  INLINE void ask() {
    __builtin_prefetch(line + asked % blockLines * lanes, 1, 2);
    if (++asked % blockLines == 0) line += asked / blockLines % 2 ? evenStep : oddStep;
  }
};

// Sums the series on n elements of one real chain, in place. y[n] and y[n + 1] must be zero.
INLINE void sumChain(const Series& series, Vec half, const double* __restrict b, Index n, Vec* y,
                     Vec* sum, Lookahead& lookahead) {
  for (Index part = 0; part < series.parts; part++) {
    // Two terms in one pass: the inner one runs a channel ahead, and stays in registers.
    for (Index k = series.degree; k > 0; k -= 2) {
      const Vec* from = k == series.degree ? y : sum;
      Vec* to = k == 2 ? y : sum;
      const Vec inner = half * (1.0 / k), outer = half * (1.0 / (k - 1));
      Vec here = from[0], next = from[1], source = y[0];
      Vec innerBefore = {}, innerHere = source + inner * next;
      const auto advance = [&](Index a) __attribute__((always_inline)) {
        const Vec afterNext = from[a + 2], sourceNext = y[a + 1];
        const Vec innerNext = sourceNext + inner * (afterNext - b[a + 1] * here);
        to[a] = source + outer * (innerNext - b[a] * innerBefore);
        here = next, next = afterNext, source = sourceNext;
        innerBefore = innerHere, innerHere = innerNext;
      };
      Index a = 0;
      for (; a + 4 < n && !lookahead.isDone(); a += 4) {
        lookahead.ask();
        advance(a), advance(a + 1), advance(a + 2), advance(a + 3);
      }
      _Pragma("GCC unroll 4") for (; a < n - 1; a++) advance(a);
      to[n - 1] = source - outer * (b[n - 1] * innerBefore);
    }
  }
}

// The sweeps divide the channels between the threads. If the boost divided the rows, half of the
// state would change caches twice in each step. So a long chain is cut in two. Each term reaches one
// channel further, and a half needs that many of the other's: `seam` is a copy of those.
struct ChainBoost {
  Waves waves;
  Chain chain;
  double momentum;
  const double *radius, *tolerance;
  Waves seam;

  Index middle() const { return waves.channels / 2; }
  Index seamStart() const { return middle() - seam.channels / 2; }

  // The most terms in any of these rows.
  Index reach(Index firstRow, Index endRow) const {
    Index most = 0;
    for (Index j = firstRow; j < endRow; j += lanes) {
      const Series series(momentum, radius, tolerance, j);
      if (series.parts * series.degree > most) most = series.parts * series.degree;
    }
    return most;
  }

  // From the top down, so that each thread streams in what it will need of the other's.
  void copySeam(Threads threads) const {
    const double nanoseconds = 0.5 * seam.rows * seam.channels;
    threads.share(2 * seam.channels, nanoseconds, [&](Index first, Index end, Index) {
      for (Index item = first; item < end; item++) {
        const Index p = 2 * seam.channels - 1 - item;
        __builtin_memcpy(seam.plane(p), waves.plane(2 * seamStart() + p), seam.rows * sizeof(double));
      }
    });
  }

  // Boosts the channels from `first` to `end`, in the block that begins at row j.
  void run(Index first, Index end, Index j, double* workspace) const {
    const Index rows = smaller(blockRows, waves.rows - j), vectors = rows / width;
    const Index margin = seam.channels > 0 ? reach(j, j + rows) : 0;
    const Index low = first > 0 ? first - margin : 0, high = smaller(end + margin, waves.channels);
    // An odd pitch keeps the vectors of a run from sharing a set of the cache.
    const Index n = high - low, pitch = (n + 2) | 1;
    Vec *sum = reinterpret_cast<Vec*>(workspace), *block = sum + pitch;
    for (Index v = 0; v <= vectors; v++) sum[v * pitch + n] = sum[v * pitch + n + 1] = Vec{};

    for (Index parity = 0; parity < 2; parity++) {
      const auto planeOf = [&](Index a) { return 2 * a + ((a ^ parity) & 1); };
      for (Index a = low; a < high; a++) {
        const bool isOwn = a >= first && a < end;
        const double* from = isOwn ? waves.plane(planeOf(a)) : seam.plane(planeOf(a) - 2 * seamStart());
        const double scale = chain.scale[a];
        Vec* to = block + (a - low);
        for (Index v = 0; v < vectors; v++) to[v * pitch] = load(from + j + v * width) * scale;
      }
      const Index following = planeOf(first) ^ 1, step = following % 2 ? 1 : 3;
      Lookahead lookahead = {waves.plane(following) + j + parity * blockRows, waves.plane(2 * end),
                             step * waves.stride, (4 - step) * waves.stride};
      for (Index v = 0; v < vectors; v++) {
        const Series series(momentum, radius, tolerance, j + v * width);
        const Vec half = series.angle * (parity ? -0.5 : 0.5);
        sumChain(series, half, chain.b + low, n, block + v * pitch, sum, lookahead);
      }
      for (Index a = first; a < end; a++) {
        double* to = waves.plane(planeOf(a)) + j;
        const double inverse = chain.inverse[a];
        for (Index v = 0; v < vectors; v++) store(to + v * width, block[v * pitch + a - low] * inverse);
      }
    }
  }
};

// Returns false, with nothing done, if the chain cannot be scaled.
bool boostChain(Waves waves, Coupling coupling, double momentum, const double* radius,
                const double* tolerance, Threads threads, double* workspace) {
  const Index n = waves.channels, own = boostWorkspace(n);
  double* shared = workspace + threads.count() * own;
  const Chain chain = {shared, shared + n, shared + 2 * n};
  if (!chain.fill(coupling, n)) return false;

  const Waves noSeam = {shared + (3 * n / lanes + 1) * lanes, waves.rows, waves.rows, 0};
  ChainBoost boost = {waves, chain, momentum, radius, tolerance, noSeam};
  const Index reach = threads.count() > 1 ? boost.reach(0, waves.rows) : 0;
  if (reach > 0 && 2 * reach <= widestSeam(n)) boost.seam.channels = 2 * reach, boost.copySeam(threads);

  const Index blocks = (waves.rows + blockRows - 1) / blockRows, pieces = boost.seam.channels ? 2 : 1;
  threads.share(pieces * blocks, 2.5 * waves.rows * n, [&](Index first, Index end, Index thread) {
    for (Index item = first; item < end; item++) {
      const Index piece = item / blocks;
      boost.run(n * piece / pieces, n * (piece + 1) / pieces, item % blocks * blockRows,
                workspace + thread * own);
    }
  });
  return true;
}

}  // namespace
