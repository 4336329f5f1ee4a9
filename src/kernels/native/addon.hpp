// What addon.cpp and every family of kernels share.
#pragma once
#define NAPI_VERSION 8
#include <node_api.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

using Index = ptrdiff_t;

struct Function {
  const char* name;
  napi_callback callback;
};

// A family's kernels.cpp is compiled once for each instruction set, and fills one of these.
struct KernelSet {
  const char* name;
  const Function* functions;
  size_t count;
};

// High partial waves underflow near the nucleus, and some processors are very slow on subnormals.
struct FlushToZero {
#ifdef __x86_64__
  unsigned saved = _mm_getcsr();
  __attribute__((always_inline)) FlushToZero() { _mm_setcsr(saved | 0x8040); }
  __attribute__((always_inline)) ~FlushToZero() { _mm_setcsr(saved); }
#endif
};

// Threads, numbered from 0 for the caller. All families share those of pool.hpp.
struct Team {
  using Task = void (*)(void* context, Index first, Index end, Index thread);
  Index size;
  // A thread takes up to `mostAtOnce` neighbouring tasks in one call.
  void (*run)(Team*, Index tasks, Index mostAtOnce, Task, void* context);
  // Within a task: waits until `isOver`, for what the other threads are doing.
  void (*await)(Team*, Index thread, bool (*isOver)(const void* context), const void* context);
};

// Each thread of JavaScript that loads an addon has one of its own.
struct Instance {
  void* workspace;
  Index length;
  Team* team;
};
