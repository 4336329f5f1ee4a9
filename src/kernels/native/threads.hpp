// How a kernel shares a loop among threads.
#pragma once
#include "addon.hpp"

namespace {

struct Threads {
  Team* team;

  Index count() const { return team ? team->size : 1; }

  // Calls body(task, thread) once for each task. They are handed out one by one.
  template <class Body>
  void each(Index tasks, const Body& body) const {
    run(tasks, 1, [&](Index first, Index end, Index thread) {
      for (Index task = first; task < end; task++) body(task, thread);
    });
  }

  // Calls body(first, end, thread) on ranges that cover the independent `items`. How they are cut
  // must not change the result. A loop that takes few `nanoseconds` in all stays on this thread.
  template <class Body>
  void share(Index items, double nanoseconds, const Body& body) const {
    constexpr double shortestLoop = 20e3, shortestTask = 2e3;
    constexpr Index mostTasks = 4096;
    if (count() == 1 || items < 2 || nanoseconds < shortestLoop) return body(0, items, 0);
    Index tasks = items < mostTasks ? items : mostTasks;
    if (nanoseconds < tasks * shortestTask) tasks = Index(nanoseconds / shortestTask);
    run(tasks, tasks, [&](Index first, Index end, Index thread) {
      body(items * first / tasks, items * end / tasks, thread);
    });
  }

  // Within a task: waits until isOver(), which other tasks that have begun must bring about.
  template <class Test>
  void await(Index thread, const Test& isOver) const {
    const auto call = [](const void* context) { return (*static_cast<const Test*>(context))(); };
    if (!isOver()) team->await(team, thread, call, &isOver);
  }

  template <class Body>
  void run(Index tasks, Index mostAtOnce, const Body& body) const {
    const Team::Task call = [](void* context, Index first, Index end, Index thread) {
      (*static_cast<const Body*>(context))(first, end, thread);
    };
    team->run(team, tasks, mostAtOnce, call, const_cast<Body*>(&body));
  }
};

}  // namespace
