// The analyses' use of threads. An exception in a task ends the others, and reaches the caller.
#pragma once

#include <cstdint>
#include <functional>

namespace hiss::analysis {

/// Runs `task` with at most `threads` threads, or with all cores for 0.
void with_threads(int threads, const std::function<void()>& task);

/// Runs the tasks side by side, as far as there are threads.
void side_by_side(std::initializer_list<std::function<void()>> tasks);

/// The part of a task that must wait for those before it. It returns whether more tasks are wanted.
using InTurn = std::function<bool()>;

/// Runs `task` for 0 to `count` - 1 on all threads, and what each returns one at a time, in order.
void in_order(std::int64_t count, const std::function<InTurn(std::int64_t)>& task);

}  // namespace hiss::analysis
