#include "analysis/running/threads.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <utility>
#include <vector>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

namespace hiss::analysis {
namespace {

/// Debian's oneTBB is built without the thread sanitizer, which so cannot see that it orders a task
/// after its start and before its wait. This file is left out of the sanitizer too, and repeats
/// each of those orderings on a mutex, which it does see.
class Handover {
 public:
  Handover() { pass(); }
  ~Handover() { pass(); }
  Handover(const Handover&) = delete;
  Handover& operator=(const Handover&) = delete;

 private:
  static void pass() {
    static std::mutex baton;
    const std::lock_guard held(baton);
  }
};

}  // namespace

void with_threads(int threads, const std::function<void()>& task) {
  if (threads == 0) return task();
  // An arena binds this run alone, where a global limit would bind the caller's whole process.
  tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute(task);
}

void side_by_side(std::initializer_list<std::function<void()>> tasks) {
  const Handover outer;
  tbb::task_group group;
  for (const std::function<void()>& task : tasks) {
    group.run([&task] {
      const Handover inner;
      task();
    });
  }
  group.wait();
}

void in_order(std::int64_t count, const std::function<InTurn(std::int64_t)>& task) {
  // A task's result waits in the slot of its number; no more than that many are under way.
  std::vector<InTurn> waiting(2 *
                              static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()));
  std::int64_t next = 0;
  std::atomic<bool> is_over = false;
  const auto deal = [&](tbb::flow_control& flow) {
    if (is_over || next >= count) flow.stop();
    return next++;
  };
  const auto compute = [&](std::int64_t number) {
    const Handover inner;
    if (!is_over) waiting[number % waiting.size()] = task(number);
    return number;
  };
  const auto finish = [&](std::int64_t number) {
    const Handover inner;
    const InTurn rest = std::exchange(waiting[number % waiting.size()], nullptr);
    if (!is_over && !rest()) is_over = true;
  };
  const Handover outer;
  tbb::parallel_pipeline(
      waiting.size(),
      tbb::make_filter<void, std::int64_t>(tbb::filter_mode::serial_in_order, deal) &
          tbb::make_filter<std::int64_t, std::int64_t>(tbb::filter_mode::parallel, compute) &
          tbb::make_filter<std::int64_t, void>(tbb::filter_mode::serial_in_order, finish));
}

}  // namespace hiss::analysis
