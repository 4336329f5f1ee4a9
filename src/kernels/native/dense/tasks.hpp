// Takes the tasks of schedule.ts on several threads. Each claims the first that is ready in its own
// lane, or else in another's, so any one of them can finish alone.
#pragma once
#include "../threads.hpp"
#include "types.hpp"

namespace {

// A share of each of some steps. The table is sorted by lane. The tasks that wait for one are listed
// from `followers` on, up to where those of the next task begin.
struct Task {
  int32_t first, end, part, parts, lane, awaited, followers;
};

struct Schedule {
  Index count;
  const Task* tasks;
  const int32_t* followers;

  bool isValid(Index steps) const {
    bool valid = true;
    for (Index i = 0; i < count; i++) {
      const Task &t = tasks[i], &next = tasks[i + 1];
      valid &= t.first >= 0 && t.end <= steps && t.part >= 0 && t.part < t.parts &&
               t.followers >= 0 && t.followers <= next.followers;
    }
    for (Index f = 0; valid && f < tasks[count].followers; f++) {
      valid = followers[f] >= 0 && followers[f] < count;
    }
    return valid;
  }
};

// For each task, `awaited` is room for the number of unfinished ones before it, or `claimed`.
template <class Body>
void takeTasks(Schedule schedule, Threads threads, int32_t* awaited, const Body& body) {
  constexpr int32_t claimed = -1;
  const Index count = schedule.count;
  const Task* tasks = schedule.tasks;
  for (Index i = 0; i < count; i++) awaited[i] = tasks[i].awaited;
  threads.each(threads.count(), [&](Index, Index thread) {
    Index start = 0, skipped = 0, own;
    while (start < count && tasks[start].lane < thread) start++;
    const auto claim = [&] {
      for (Index i = skipped; i < count; i++) {
        own = start + i < count ? start + i : start + i - count;
        int32_t seen = __atomic_load_n(awaited + own, __ATOMIC_RELAXED);
        if (seen == claimed && i == skipped) skipped++;
        if (seen == 0 && __atomic_compare_exchange_n(awaited + own, &seen, claimed, false,
                                                     __ATOMIC_ACQUIRE, __ATOMIC_RELAXED)) {
          return true;
        }
      }
      return skipped == count;
    };
    for (threads.await(thread, claim); skipped < count; threads.await(thread, claim)) {
      body(tasks[own], thread);
      for (Index f = tasks[own].followers; f < tasks[own + 1].followers; f++) {
        __atomic_sub_fetch(awaited + schedule.followers[f], 1, __ATOMIC_RELEASE);
      }
    }
  });
}

}  // namespace
