// Runs blocks on all threads and ranks, and hands them to rank 0 in order.
#pragma once

#include <cstdint>
#include <functional>

#include "solver/host.hpp"
#include "solver/tally.hpp"

namespace hiss::solver {

struct BlockWork {
  std::int64_t first = 0, end = 0;                        ///< rank 0's count; it tells the others
  std::function<BlockYield(std::int64_t block)> compute;  ///< on any thread
  /// On rank 0, one at a time. It returns whether more blocks are wanted.
  std::function<bool(BlockYield)> take;
  std::string fingerprint;  ///< a rank whose run differs from rank 0's throws std::runtime_error
};

/// Every rank must call it. The first block that was interrupted ends the work.
void work_through(BlockWork work, const Host& host);

/// Runs `task` with at most `threads` threads, or with all cores for 0.
void with_threads(int threads, const std::function<void()>& task);

/// Runs the tasks side by side, as far as there are threads.
void side_by_side(std::initializer_list<std::function<void()>> tasks);

}  // namespace hiss::solver
