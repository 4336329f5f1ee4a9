// The sums for a sample. The workspace holds a vector for each channel.
#pragma once
#include "types.hpp"

namespace {

// The channels' parts are added in one order, whichever threads have computed them.
template <class Part>
double sumOver(Index channels, double nanoseconds, Threads threads, double* workspace, Part partOf) {
  threads.share(channels, nanoseconds, [&](Index first, Index end, Index) {
    for (Index a = first; a < end; a++) store(workspace + a * width, partOf(a));
  });
  Vec sum = {};
  for (Index a = 0; a < channels; a++) sum += load(workspace + a * width);
  return total(sum);
}

double moment(Waves waves, Coupling coupling, const double* profile, Threads threads,
              double* workspace) {
  const double nanoseconds = 0.15 * coupling.slots * waves.rows * waves.channels;
  return 2 * sumOver(waves.channels, nanoseconds, threads, workspace, [&](Index a) {
    Vec sum = {};
    for (Index slot = coupling.slots / 2; slot < coupling.slots; slot++) {
      const Index entry = a * coupling.slots + slot, b = coupling.neighbors[entry];
      if (b < 0 || b >= waves.channels) continue;
      const double *u = waves.plane(2 * a), *v = waves.plane(2 * b);
      Vec re = {}, im = {};
      for (Index j = 0; j < waves.rows; j += width) {
        const Vec uRe = load(u + j), uIm = load(u + waves.stride + j);
        const Vec vRe = load(v + j), vIm = load(v + waves.stride + j);
        re += load(profile + j) * (uRe * vRe + uIm * vIm);
        im += load(profile + j) * (uRe * vIm - uIm * vRe);
      }
      sum += coupling.weights[2 * entry] * re - coupling.weights[2 * entry + 1] * im;
    }
    return sum;
  });
}

double overlap(const double* plane, const double* radial, Index count) {
  Vec sums = {};
  Index j = 0;
  for (; j + width <= count; j += width) sums += load(plane + j) * load(radial + j);
  double sum = total(sums);
  for (; j < count; j++) sum += plane[j] * radial[j];
  return sum;
}

// `profile` may be null.
double population(Waves waves, Index firstRow, Index firstChannel, const double* profile,
                  Threads threads, double* workspace) {
  const Index channels = waves.channels - firstChannel;
  const double nanoseconds = 0.2 * (waves.rows - firstRow) * channels;
  return sumOver(channels, nanoseconds, threads, workspace, [&](Index i) {
    const double *re = waves.plane(2 * (firstChannel + i)), *im = re + waves.stride;
    Vec sum = {};
    for (Index j = firstRow; j < waves.rows; j += width) {
      const Vec square = load(re + j) * load(re + j) + load(im + j) * load(im + j);
      sum += profile ? load(profile + j) * square : square;
    }
    return sum;
  });
}

}  // namespace
