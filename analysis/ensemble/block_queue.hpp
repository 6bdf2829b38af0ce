// Runs blocks on all threads and ranks, and hands them to rank 0 in order.
#pragma once

#include <cstdint>
#include <functional>

#include "analysis/ensemble/tally.hpp"
#include "analysis/running/host.hpp"

namespace hiss::analysis {

struct BlockWork {
  std::int64_t first = 0, end = 0;                        ///< rank 0's count; it tells the others
  std::function<BlockYield(std::int64_t block)> compute;  ///< on any thread
  /// On rank 0, one at a time. It returns whether more blocks are wanted.
  std::function<bool(BlockYield)> take;
  std::string fingerprint;  ///< a rank whose run differs from rank 0's throws std::runtime_error
};

/// Every rank must call it. The first block that was interrupted ends the work.
void work_through(BlockWork work, const Host& host);

}  // namespace hiss::analysis
