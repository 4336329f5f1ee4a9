// The series of exp(−i k r C), which Horner's rule sums.
#pragma once
#include "types.hpp"

namespace {

// How to sum the series for the rows from j on: in `parts` equal angles, each to an even degree.
// The series is chosen for `lanes` rows at a time, so that all backends agree to rounding.
struct Series {
  Vec angle;
  Index parts, degree;

  Series(double momentum, const double* radius, const double* tolerance, Index j) {
    constexpr double largestAngle = 3;
    const Index first = j - j % lanes;
    const double whole = __builtin_fabs(momentum) * radius[first + lanes - 1];
    parts = 1 + Index(whole / largestAngle);
    angle = load(radius + j) * (momentum / parts);
    const double size = whole / parts;
    double power = size * parts, bound = tolerance[first];
    for (degree = 0; power > bound; degree += 2) {
      power *= size * size;
      bound *= (degree + 2) * (degree + 3);
    }
  }
};

}  // namespace
