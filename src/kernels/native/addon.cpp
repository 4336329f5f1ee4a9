// The Node-API face of the kernels: picks among instruction sets, checks the sizes of all arrays,
// and lends workspace. Each thread that loads the addon has a workspace of its own.
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdlib.h>

#include "kernels.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
extern const KernelSet avx512, avx2, sse2;
#elif defined(__aarch64__)
extern const KernelSet neon;
#else
extern const KernelSet generic;
#endif

namespace {

// High partial waves underflow near the nucleus, and some processors are very slow on subnormals.
struct FlushToZero {
#ifdef __x86_64__
  unsigned saved = _mm_getcsr();
  FlushToZero() { _mm_setcsr(saved | 0x8040); }
  ~FlushToZero() { _mm_setcsr(saved); }
#endif
};

struct Workspace {
  void* memory;
  Index length;
};

// Reads the arguments of one call in order. After the first fault `ready` throws in JavaScript.
class Call {
 public:
  const KernelSet* kernels;

  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = capacity;
    void* data;
    napi_get_cb_info(env, info, &count, arguments, nullptr, &data);
    kernels = static_cast<const KernelSet*>(data);
  }

  void require(bool condition) { valid = valid && condition; }

  double number() {
    double value = 0;
    require(napi_get_value_double(env, arguments[position++], &value) == napi_ok);
    return value;
  }

  Index count(Index multiple = 1) {
    const double value = number();
    require(value >= 0 && value < 1e9 && Index(value) % multiple == 0);
    return valid ? Index(value) : 0;
  }

  double* doubles(Index least) { return static_cast<double*>(array(napi_float64_array, least)); }
  int32_t* integers(Index least) { return static_cast<int32_t*>(array(napi_int32_array, least)); }

  Waves waves() {
    const Index stride = count(lanes), rows = count(lanes), channels = count();
    require(rows <= stride);
    return {doubles(2 * stride * padded(channels)), stride, rows, channels};
  }

  Coupling coupling(Index channels) {
    const Index slots = count(2);
    require(slots >= 2 && slots <= 6);
    return {slots, integers(slots * channels), doubles(2 * slots * channels), integers(channels)};
  }

  RadialOperator radial() {
    const Index size = count();
    return {size, number(), doubles(size), doubles(size), doubles(size), doubles(size)};
  }

  static Index padded(Index channels) { return (channels + lanes - 1) / lanes * lanes; }

  bool ready() {
    if (!valid) napi_throw_range_error(env, nullptr, "a kernel's arguments do not fit together");
    return valid;
  }

  double* workspace(Index length) {
    if (!ready()) return nullptr;
    void* data;
    napi_get_instance_data(env, &data);
    Workspace& space = *static_cast<Workspace*>(data);
    if (!space.memory || space.length < length) {
      free(space.memory);
      space = {nullptr, length};
      if (posix_memalign(&space.memory, 64, (length + 1) * sizeof(double)) != 0) {
        napi_throw_range_error(env, nullptr, "Array buffer allocation failed");
      }
    }
    return static_cast<double*>(space.memory);
  }

  napi_value result(double number) {
    napi_value value;
    napi_create_double(env, number, &value);
    return value;
  }

 private:
  void* array(napi_typedarray_type expected, Index least) {
    napi_typedarray_type type;
    size_t length;
    void* data = nullptr;
    require(napi_get_typedarray_info(env, arguments[position++], &type, &length, &data, nullptr,
                                     nullptr) == napi_ok &&
            type == expected && Index(length) >= least);
    return data;
  }

  static constexpr size_t capacity = 15;
  napi_env env;
  napi_value arguments[capacity];
  size_t position = 0;
  bool valid = true;
  [[maybe_unused]] FlushToZero flush;
};

napi_value factorize(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const RadialOperator op = call.radial();
  const Index rows = call.count(), rowLength = call.count();
  call.require(rows <= op.size);
  const double *systems = call.doubles(6 * lanes), *damping = call.doubles(rows);
  double* table = call.doubles((rows - 1) * rowLength + 4 * lanes);
  if (call.ready()) call.kernels->factorize(op, systems, damping, rows, table, rowLength);
  return nullptr;
}

napi_value shoot(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const RadialOperator op = call.radial();
  const double barrier = call.number(), energy = call.number();
  const Index leastRow = call.count();
  const double tolerance = call.number();
  const Index rows = call.count();
  double *out = call.doubles(rows), *pair = call.doubles(2);
  if (!call.ready()) return nullptr;
  return call.result(call.kernels->shoot(op, barrier, energy, leastRow, tolerance, out, rows, pair));
}

napi_value sweep(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Waves waves = call.waves();
  const Index poles = call.count();
  call.require(poles == 1 || poles == 2);
  const SweepFactors factors = {poles, call.number(),
                                call.doubles(4 * poles * waves.stride * Call::padded(waves.channels)),
                                call.doubles(2 * poles * waves.rows)};
  if (double* work = call.workspace(sweepWorkspace(waves.rows))) {
    call.kernels->sweep(waves, factors, work);
  }
  return nullptr;
}

napi_value boost(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Waves waves = call.waves();
  const Coupling coupling = call.coupling(waves.channels);
  const double momentum = call.number();
  call.require(__builtin_isfinite(momentum));
  const double *radius = call.doubles(waves.rows), *tolerance = call.doubles(waves.rows);
  if (double* work = call.workspace(boostWorkspace(waves.channels))) {
    call.kernels->boost(waves, coupling, momentum, radius, tolerance, work);
  }
  return nullptr;
}

napi_value translate(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Waves waves = call.waves();
  const Coupling coupling = call.coupling(waves.channels);
  const double distance = call.number();
  if (!call.ready()) return nullptr;
  Index lMax = 0;
  for (Index a = 0; a < waves.channels; a++) {
    call.require(coupling.l[a] >= 0);
    if (coupling.l[a] > lMax) lMax = coupling.l[a];
  }
  const Index size = call.count();
  call.require(size >= waves.rows);
  const Gradient gradient = {size, call.doubles(size), call.doubles(size),
                             call.doubles((lMax + 1) * size)};
  const Index terms = call.count();
  const int32_t* extents = call.integers(terms);
  if (double* work = call.workspace(translateWorkspace(waves.rows, waves.channels))) {
    call.kernels->translate(waves, coupling, distance, gradient, extents, terms, work);
  }
  return nullptr;
}

napi_value moment(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Waves waves = call.waves();
  const Coupling coupling = call.coupling(waves.channels);
  const double* profile = call.doubles(waves.rows);
  return call.ready() ? call.result(call.kernels->moment(waves, coupling, profile)) : nullptr;
}

napi_value population(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const Waves waves = call.waves();
  const Index firstRow = call.count(lanes), firstChannel = call.count();
  if (!call.ready()) return nullptr;
  return call.result(call.kernels->population(waves, firstRow, firstChannel));
}

// How many doubles of an array lie before its first cache line.
napi_value misalignment(napi_env env, napi_callback_info info) {
  Call call(env, info);
  const uintptr_t address = reinterpret_cast<uintptr_t>(call.doubles(0));
  return call.ready() ? call.result(double(-address % 64 / sizeof(double))) : nullptr;
}

void offer(napi_env env, napi_value exports, const KernelSet& kernels) {
  const struct {
    const char* name;
    napi_callback callback;
  } functions[] = {{"factorize", factorize},   {"sweep", sweep},
                   {"shoot", shoot},           {"boost", boost},
                   {"translate", translate},   {"moment", moment},
                   {"population", population}, {"misalignment", misalignment}};
  napi_value object, function;
  napi_create_object(env, &object);
  for (const auto& [name, callback] : functions) {
    napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, const_cast<KernelSet*>(&kernels),
                         &function);
    napi_set_named_property(env, object, name, function);
  }
  napi_set_named_property(env, exports, kernels.name, object);
}

}  // namespace

// Exports one object for each instruction set that this processor has, the best first.
NAPI_MODULE_INIT() {
  const auto release = [](napi_env, void* data, void*) {
    free(static_cast<Workspace*>(data)->memory);
    free(data);
  };
  napi_set_instance_data(env, calloc(1, sizeof(Workspace)), release, nullptr);
#ifdef __x86_64__
  const bool hasAvx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (hasAvx2 && __builtin_cpu_supports("avx512f")) offer(env, exports, avx512);
  if (hasAvx2) offer(env, exports, avx2);
  offer(env, exports, sse2);
#elif defined(__aarch64__)
  offer(env, exports, neon);
#else
  offer(env, exports, generic);
#endif
  return exports;
}
