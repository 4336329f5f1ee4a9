// The kernels of adams-types.ts, with their arguments in the order of index.ts.
#include "../call.hpp"
#include "loops.hpp"

namespace {

Unknowns readUnknowns(Call& call) {
  const Index size = call.count();
  return {size, call.doubles(2 * size), call.doubles(stride * size)};
}

Index readUpTo(Call& call, Index most) {
  const Index count = call.count();
  call.require(count <= most);
  return count;
}

Weights readWeights(Call& call, Index size, Index terms) {
  const Index length = call.count();
  const Weights weights = {call.doubles(length), call.integers(size), call.doubles(size)};
  if (!call.ready()) return {};
  const int32_t last = length - 2 * (terms + 1);
  int32_t faults = 0;
  for (Index i = 0; i < size; i++) faults |= (weights.places[i] < 0) | (weights.places[i] > last);
  call.require(faults == 0);
  return weights;
}

// Calls body(i) for each of the items, if the call is sound.
template <class Body>
void forEach(Call& call, Index items, double nanosecondsEach, const Body& body) {
  if (!call.ready()) return;
  call.threads().share(items, nanosecondsEach * items, [&](Index first, Index end, Index) {
    for (Index i = first; i < end; i++) body(i);
  });
}

napi_value callWeigh(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Index count = call.count();
  const double* frequencies = call.doubles(count);
  const Index length = call.count(), each = count > 0 ? length / count : 0;
  double* table = call.doubles(length);
  const double time = call.number(), step = call.number();
  const Index terms = readUpTo(call, mostTerms);
  const double* rows = call.doubles(terms * terms);
  call.require(count == 0 || each >= 2 * (terms + 1));
  forEach(call, (count + width - 1) / width, 200, [&](Index vector) {
    const Index i = vector * width;
    weigh(table + i * each, each, frequencies + i, smaller(width, count - i), time, step, terms, rows);
  });
  return nullptr;
}

napi_value callEvolve(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const Index terms = readUpTo(call, mostTerms);
  const Weights weights = readWeights(call, u.size, terms);
  double *out = call.doubles(2 * u.size), *expected = call.doubles(2 * u.size);
  forEach(call, u.size, 10, [&](Index i) { evolve(u, weights, i, terms, out, expected); });
  return nullptr;
}

napi_value callSubtract(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const double *frequencies = call.doubles(u.size), *expected = call.doubles(2 * u.size);
  double* f = call.doubles(2 * u.size);
  forEach(call, u.size, 2, [&](Index i) {
    f[i] -= frequencies[i] * u.y[u.size + i] + expected[i];
    f[u.size + i] += frequencies[i] * u.y[i] - expected[u.size + i];
  });
  return nullptr;
}

napi_value callCorrect(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const Index terms = readUpTo(call, mostTerms);
  const Weights weights = readWeights(call, u.size, terms);
  const double *trial = call.doubles(2 * u.size), *surprise = call.doubles(2 * u.size);
  forEach(call, u.size, 4, [&](Index i) {
    const Pair weight = weights.of(i)[terms], z = u.element(surprise, i);
    const Pair y = u.element(trial, i) + weight[0] * z + weight[1] * weights.signs[i] * Pair{-z[1], z[0]};
    u.y[i] = y[0], u.y[u.size + i] = y[1];
  });
  return nullptr;
}

napi_value callRecord(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const Index order = readUpTo(call, mostTerms - 2);
  const double* surprise = call.doubles(2 * u.size);
  forEach(call, u.size, 6, [&](Index i) { record(u.past(i), order, u.element(surprise, i)); });
  return nullptr;
}

// The error is summed in blocks, which are the same for any number of threads.
napi_value callSquaredError(napi_env env, napi_callback_info info) {
  constexpr Index block = 256;
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const Index terms = readUpTo(call, mostTerms), order = terms - 1;
  const Weights weights = readWeights(call, u.size, terms);
  const double* surprise = call.count() ? call.doubles(2 * u.size) : nullptr;
  const Index blocks = (u.size + block - 1) / block;
  call.require(order >= 0);
  double* sums = call.workspace(blocks);
  if (!sums) return nullptr;
  forEach(call, blocks, 3 * block, [&](Index b) {
    double sum = 0;
    for (Index i = b * block; i < smaller((b + 1) * block, u.size); i++) {
      const Pair weight = weights.of(i)[order + 1] - weights.of(i)[order];
      const Pair difference = surprise ? u.element(surprise, i) : u.past(i)[order];
      sum += square(weight) * square(difference) / (1 + square(u.element(u.y, i)));
    }
    sums[b] = sum;
  });
  double sum = 0;
  for (Index b = 0; b < blocks; b++) sum += sums[b];
  return call.result(sum);
}

napi_value callRegrid(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Unknowns u = readUnknowns(call);
  const Index count = readUpTo(call, mostTerms);
  const double* matrix = call.doubles(count * count);
  forEach(call, u.size, 25, [&](Index i) { regrid(u.past(i), count, matrix); });
  return nullptr;
}

}  // namespace

OFFER({"weigh", callWeigh}, {"evolve", callEvolve}, {"subtract", callSubtract},
      {"correct", callCorrect}, {"record", callRecord}, {"squaredError", callSquaredError},
      {"regrid", callRegrid})
