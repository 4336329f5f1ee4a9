// What the addon and the kernels share. ../kernels.ts documents each layout and operation.
#pragma once
#include <stddef.h>
#include <stdint.h>

using Index = ptrdiff_t;
constexpr Index lanes = 8;

struct Waves {
  double* data;
  Index stride, rows, channels;
  __attribute__((always_inline)) double* plane(Index p) const { return data + p * stride; }
};

struct SweepFactors {
  Index poles;
  double constant;
  const double *table, *direct;
};

struct Coupling {
  Index slots;
  const int32_t* neighbors;
  const double* weights;
  const int32_t* l;
};

struct Gradient {
  Index size;
  const double *near, *far, *barrier;
};

struct RadialOperator {
  Index size;
  double compactness;
  const double *fixed, *centrifugal, *metric, *root;
};

// Doubles of workspace that each kernel needs.
constexpr Index sweepWorkspace(Index rows) { return 6 * lanes * rows; }
constexpr Index boostWorkspace(Index channels) { return (6 * lanes + 4) * (channels + lanes); }
constexpr Index translateWorkspace(Index rows, Index channels) {
  return (4 * channels + 5) * (rows + 2 * lanes);
}

// kernels.cpp is compiled once for each instruction set, and fills one of these each time.
struct KernelSet {
  const char* name;
  void (*factorize)(RadialOperator, const double* systems, const double* damping, Index rows,
                    double* table, Index rowLength);
  Index (*shoot)(RadialOperator, double barrier, double energy, Index leastRow, double tolerance,
                 double* out, Index outRows, double* pair);
  void (*sweep)(Waves, SweepFactors, double* workspace);
  void (*boost)(Waves, Coupling, double momentum, const double* radius, const double* tolerance,
                double* workspace);
  void (*translate)(Waves, Coupling, double distance, Gradient, const int32_t* extents, Index terms,
                    double* workspace);
  double (*moment)(Waves, Coupling, const double* profile);
  double (*population)(Waves, Index firstRow, Index firstChannel);
};
