// How a kernel is called from JavaScript: it checks the sizes of all arrays, and lends workspace.
#pragma once
#include "threads.hpp"

namespace {

// Reads the arguments of one call in order. After the first fault `ready` throws in JavaScript.
class Call {
 public:
  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = capacity;
    napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
  }

  // These two may be called from any thread.
  void require(bool condition) {
    if (!condition) __atomic_store_n(&valid, false, __ATOMIC_RELAXED);
  }
  bool isSound() const { return __atomic_load_n(&valid, __ATOMIC_RELAXED); }

  double number() {
    double value = 0;
    require(napi_get_value_double(env, arguments[position++], &value) == napi_ok);
    return value;
  }

  Index count(Index multiple = 1) {
    const double value = number();
    require(value >= 0 && value < 2e9 && Index(value) % multiple == 0);
    return valid ? Index(value) : 0;
  }

  double* doubles(Index least) { return static_cast<double*>(array(napi_float64_array, least)); }
  int32_t* integers(Index least) { return static_cast<int32_t*>(array(napi_int32_array, least)); }

  bool ready() {
    if (!valid) napi_throw_range_error(env, nullptr, "a kernel's arguments do not fit together");
    return valid;
  }

  double* workspace(Index length) {
    if (!ready()) return nullptr;
    Instance& own = instance();
    if (!own.workspace || own.length < length) {
      free(own.workspace);
      own.workspace = nullptr, own.length = length;
      if (posix_memalign(&own.workspace, 64, (length + 1) * sizeof(double)) != 0) {
        napi_throw_range_error(env, nullptr, "Array buffer allocation failed");
      }
    }
    return static_cast<double*>(own.workspace);
  }

  Threads threads() { return {instance().team}; }

  napi_value result(double number) {
    napi_value value;
    napi_create_double(env, number, &value);
    return value;
  }

 private:
  Instance& instance() {
    void* data;
    napi_get_instance_data(env, &data);
    return *static_cast<Instance*>(data);
  }

  void* array(napi_typedarray_type expected, Index least) {
    napi_typedarray_type type;
    size_t length;
    void* data = nullptr;
    require(napi_get_typedarray_info(env, arguments[position++], &type, &length, &data, nullptr,
                                     nullptr) == napi_ok &&
            type == expected && Index(length) >= least);
    return data;
  }

  static constexpr size_t capacity = 24;
  napi_env env;
  napi_value arguments[capacity];
  size_t position = 0;
  bool valid = true;
  [[maybe_unused]] FlushToZero flush;
};

}  // namespace

// Ends a family's kernels.cpp: OFFER({"name", callback}, ...)
#define QUOTE(word) #word
#define NAME_OF(macro) QUOTE(macro)
#define OFFER(...)                                   \
  static const Function offered[] = {__VA_ARGS__};   \
  extern const KernelSet INSTRUCTION_SET;            \
  const KernelSet INSTRUCTION_SET = {NAME_OF(INSTRUCTION_SET), offered, sizeof offered / sizeof *offered};
