// What one core can do at best. It prints the double-precision flops in a second, and then for each
// argument the bytes that it moves in a second through an array of so many bytes.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#if defined(__AVX512F__)
constexpr int width = 8;
#elif defined(__AVX__)
constexpr int width = 4;
#else
constexpr int width = 2;
#endif
typedef double Vec __attribute__((vector_size(8 * width)));

// Enough to hide the latency of two pipes, and few enough for 16 registers.
constexpr int chains = 12;
volatile double unknown = 0.5, sink;

// `work` gives how much it has done. The best of many short rounds, in processor time.
template <class Work>
double bestRate(int rounds, Work work) {
  double best = 0;
  while (rounds-- > 0) {
    const std::clock_t start = std::clock();
    const double done = work();
    best = std::max(best, done * CLOCKS_PER_SEC / double(std::clock() - start));
  }
  return best;
}

double multiplyAndAdd() {
  constexpr long repeats = 4000000;
  const Vec factor = Vec{} + unknown;
  Vec sums[chains];
  _Pragma("GCC unroll 12") for (int c = 0; c < chains; c++) sums[c] = Vec{} + unknown * c;
  for (long i = 0; i < repeats; i++) {
    _Pragma("GCC unroll 12") for (int c = 0; c < chains; c++) sums[c] = sums[c] * factor + factor;
  }
  _Pragma("GCC unroll 12") for (int c = 0; c < chains; c++) sink = sums[c][0];
  return 2.0 * width * chains * repeats;
}

// The better of reading alone, and of reading and writing in place, where both directions count.
double bandwidth(long bytes) {
  constexpr long streams = 8;
  const long each = bytes / sizeof(Vec) / streams, passes = 1 + (256 << 20) / bytes;
  Vec* data = new Vec[streams * each]();
  const double moved = double(passes) * streams * each * sizeof(Vec);
  const auto read = [&] {
    Vec sums[streams] = {};
    for (long pass = 0; pass < passes; pass++) {
      for (long i = 0; i < streams * each; i += streams) {
        _Pragma("GCC unroll 8") for (long s = 0; s < streams; s++) sums[s] += data[i + s];
      }
    }
    _Pragma("GCC unroll 8") for (long s = 0; s < streams; s++) sink = sums[s][0];
    return moved;
  };
  const auto update = [&] {
    for (long pass = 0; pass < passes; pass++) {
      const double term = unknown;
      _Pragma("GCC unroll 8") for (long i = 0; i < streams * each; i++) data[i] += term;
    }
    return 2 * moved;
  };
  const double updating = bestRate(10, update), reading = bestRate(10, read);
  delete[] data;
  return std::max(updating, reading);
}

int main(int count, char** arguments) {
  std::printf("%g", bestRate(30, multiplyAndAdd));
  for (int i = 1; i < count; i++) std::printf(" %g", bandwidth(std::atol(arguments[i])));
}
