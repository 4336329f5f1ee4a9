// Partial waves on a sphere off the nucleus. portable/sphere.ts has the formulas.
#pragma once
#include <math.h>

#include "types.hpp"

namespace {

typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));

struct StoredWaves {
  Index channels, channelStride, rowStride, imaginary;
  const double* data;
};

struct SphereLadder {
  Index order, length;
  double seed;
  const int32_t* channel;
  const double *elements, *projector;
};

struct Node {
  double normalCosine, z, angle, first, rows;
  const double* weights() const { return &rows + 1; }
  const Node* next() const { return reinterpret_cast<const Node*>(weights() + 2 * Index(rows)); }
};

void addNode(StoredWaves waves, SphereLadder ladder, const Node& node, double radius,
             double momentum, const double* projector, Index outChannels, Pair* out) {
  const Index rows = Index(node.rows);
  const double normalSine = sqrt(1 - node.normalCosine * node.normalCosine);
  const double across = radius * normalSine, r = sqrt(node.z * node.z + across * across);
  const double cosine = node.z / r, sine = across / r, *elements = ladder.elements;
  const double radial = (node.normalCosine * cosine + normalSine * sine) / r;
  const double polar = (normalSine * cosine - node.normalCosine * sine) / (r * r * sine);
  double harmonic = ladder.seed, below = 0;
  for (Index i = 0; i < ladder.order; i++) harmonic *= sine;
  Pair value = {}, normal = {};
  for (Index l = ladder.order; l + 1 < ladder.length; l++) {
    const Index channel = ladder.channel[l];
    if (channel < 0 || channel >= waves.channels) break;
    const double* at = waves.data + channel * waves.channelStride + Index(node.first) * waves.rowStride;
    Pair u = {}, slope = {};
    for (Index i = 0; i < rows; i++, at += waves.rowStride) {
      const Pair stored = {at[0], at[waves.imaginary]};
      u += node.weights()[i] * stored, slope += node.weights()[rows + i] * stored;
    }
    const double above = (cosine * harmonic - elements[l] * below) * (1 / elements[l + 1]);
    const double turn = l * elements[l + 1] * above - (l + 1) * elements[l] * below;
    value += harmonic * u;
    normal += radial * harmonic * slope + (polar * turn - radial / r * harmonic) * u;
    below = harmonic, harmonic = above;
  }
  value /= r;
  const auto timesI = [](Pair z) { return Pair{-z[1], z[0]}; };
  const auto turned = [&](Pair z) { return cos(node.angle) * z + sin(node.angle) * timesI(z); };
  const Pair u = turned(radius * value);
  const Pair slope = turned(value + radius * (normal + momentum * node.normalCosine * timesI(value)));
  for (Index c = 0; c < outChannels; c++) {
    out[2 * c] += projector[c] * u, out[2 * c + 1] += projector[c] * slope;
  }
}

}  // namespace
