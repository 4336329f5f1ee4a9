// The threads that help one thread of JavaScript. They start when there is first work for them.
#pragma once
#include <pthread.h>
#include <sched.h>
#include <time.h>

#include <atomic>

#include "addon.hpp"

class Pool : public Team {
 public:
  Pool() : Team{1, runOn, awaitOn} {}

  ~Pool() {
    isClosing = true;
    wake(hasWork), wake(hasRoom);
    for (Index i = 0; i < started; i++) pthread_join(helpers[i].thread, nullptr);
  }

  void resize(Index threads) {
    allowed = size = threads < 1 ? 1 : threads > most ? most : threads;
    wake(hasRoom);
  }

 private:
  static constexpr Index most = 256;
  // Seconds. Waking a thread takes about as long as a kernel, so a helper looks out for a while.
  static constexpr double lookout = 3e-3;
  // Seconds: how far the account of the helpers may go either way, and how long they then rest.
  static constexpr double mostCredit = 0.03, mostDebt = 1e-3, shortestRest = 0.01, longestRest = 1;

  // The tasks that nobody has taken, and how many threads have workspace for them.
  struct alignas(8) Range {
    uint16_t first, end, threads, mostAtOnce;
  };

  bool isIdle() const {
    const Range range = waiting.load();
    return range.first == range.end;
  }

  static double now() {
    timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
  }

  // The caller takes tasks from the front and the helpers from the back, so that from one call to
  // the next most data stay in the same cache. Each takes half of its share of what is left: long
  // runs at first, which stream well, and short ones at last, so that all end together.
  Index takeTasks(Index thread) {
    Range range = waiting.load(), rest;
    Index count;
    do {
      if (range.first == range.end || thread >= range.threads) return 0;
      count = (range.end - range.first) / (2 * range.threads);
      count = count < 1 ? 1 : count < range.mostAtOnce ? count : range.mostAtOnce;
      rest = range;
      if (thread == 0) rest.first += count;
      else rest.end -= count;
    } while (!waiting.compare_exchange_weak(range, rest));
    const Index first = thread == 0 ? range.first : rest.end;
    task(context, first, first + count, thread);
    unfinished -= count;
    return count;
  }

  void help(Index thread) {
    [[maybe_unused]] const FlushToZero flush;
    for (double idleSince = now(); !isClosing;) {
      if (takeTasks(thread)) idleSince = now();
      else if (thread < allowed && now() - idleSince < lookout) pause();
      else sleep(thread), idleSince = now();
    }
  }

  // A pause leaves the core to any other thread that wants it.
  void pause() {
    for (int i = 0; i < 2000 && isIdle(); i++) continue;
    if (isIdle()) sched_yield();
  }

  void sleep(Index thread) {
    pthread_mutex_lock(&mutex);
    while (thread >= allowed && !isClosing) pthread_cond_wait(&hasRoom, &mutex);
    sleepers++;
    if (isIdle() && !isClosing) pthread_cond_wait(&hasWork, &mutex);
    sleepers--;
    pthread_mutex_unlock(&mutex);
  }

  void wake(pthread_cond_t& condition) {
    pthread_mutex_lock(&mutex);
    pthread_cond_broadcast(&condition);
    pthread_mutex_unlock(&mutex);
  }

  void startHelpers(Index count) {
    const auto body = [](void* data) -> void* {
      const Helper& helper = *static_cast<Helper*>(data);
      return helper.pool->help(helper.index), nullptr;
    };
    for (; started < count; started++) {
      Helper& helper = helpers[started] = {this, started + 1, {}};
      if (pthread_create(&helper.thread, nullptr, body, &helper) != 0) return resize(started + 1);
    }
  }

  static void awaitOn(Team* team, Index thread, bool (*isOver)(const void*), const void* context) {
    const double begin = now();
    for (int spins = 1; !isOver(context); spins++) {
      if (spins % 64 == 0 && now() - begin > 1e-4) sched_yield();
    }
    if (thread == 0) static_cast<Pool*>(team)->waited += now() - begin;
  }

  static void runOn(Team* team, Index tasks, Index mostAtOnce, Task task, void* context) {
    Pool& pool = *static_cast<Pool*>(team);
    const double begin = now();
    if (begin < pool.aloneUntil) return task(context, 0, tasks, 0);
    pool.startHelpers((tasks < pool.size ? tasks : pool.size) - 1);
    pool.task = task, pool.context = context, pool.unfinished = tasks, pool.waited = 0;
    pool.waiting = Range{0, uint16_t(tasks), uint16_t(pool.size), uint16_t(mostAtOnce)};
    if (pool.sleepers > 0) pool.wake(pool.hasWork);
    Index others = tasks;
    while (const Index own = pool.takeTasks(0)) others -= own;
    const auto isDone = [](const void* own) { return static_cast<const Pool*>(own)->unfinished == 0; };
    awaitOn(team, 0, isDone, &pool);
    pool.account(begin, now(), others < pool.size ? others : pool.size - 1);
  }

  // On a crowded machine a helper has no core, or loses it in the middle of a task. So the caller
  // weighs a cautious guess of what the helpers save against its waits. While they cost more, it
  // goes on alone, each time for longer.
  void account(double begin, double end, Index helping) {
    const double worked = end - begin - waited;
    credit += (helping > 0 ? helping * worked / 2 : -worked / 4) - waited;
    if (credit > mostCredit) credit = mostCredit, rest = shortestRest;
    if (credit > -mostDebt) return;
    aloneUntil = end + rest, credit = 0;
    rest = 2 * rest < longestRest ? 2 * rest : longestRest;
  }

  struct Helper {
    Pool* pool;
    Index index;
    pthread_t thread;
  } helpers[most];
  Index started = 0;
  double aloneUntil = 0, waited = 0, credit = 0, rest = shortestRest;
  Task task = nullptr;
  void* context = nullptr;
  alignas(64) std::atomic<Range> waiting{Range{}};
  alignas(64) std::atomic<Index> unfinished{0};
  alignas(64) std::atomic<Index> sleepers{0}, allowed{1};
  std::atomic<bool> isClosing{false};
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t hasWork = PTHREAD_COND_INITIALIZER, hasRoom = PTHREAD_COND_INITIALIZER;
};
