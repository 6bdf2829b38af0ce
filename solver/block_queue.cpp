#include "solver/block_queue.hpp"

#include <atomic>
#include <stdexcept>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

namespace hiss::solver {
namespace {

/// Blocks go round the ranks. After each round, rank 0 tells the others whether to go on.
class Rounds {
 public:
  Rounds(BlockWork& work, const Host& host) : work_(work), cluster_(host.cluster) {
    if (cluster_ == nullptr) return;
    rank_ = cluster_->rank();
    ranks_ = cluster_->size();
    if (announce(work.fingerprint) != work.fingerprint)
      throw std::runtime_error("the ranks have different runs");
    for (std::int64_t* bound : {&work.first, &work.end})
      *bound = std::stoll(announce(std::to_string(*bound)));
  }

  [[nodiscard]] std::int64_t count() const {
    return (work_.end - work_.first + ranks_ - 1) / ranks_;
  }
  [[nodiscard]] std::int64_t block_of(std::int64_t round) const {
    return work_.first + round * ranks_ + rank_;
  }

  /// Takes this rank's block of a round, which is incomplete if it has none. False ends the work.
  bool finish(BlockYield own) {
    if (rank_ != 0) {
      cluster_->send(0, to_bytes(own));
      return announce({}) == "more";
    }
    bool wants_more = own.is_complete && work_.take(std::move(own));
    for (int rank = 1; rank < ranks_; ++rank) {
      BlockYield other = yield_from(cluster_->receive(rank));
      wants_more = wants_more && other.is_complete && work_.take(std::move(other));
    }
    announce(wants_more ? "more" : "enough");
    return wants_more;
  }

 private:
  /// Gives every rank the words of rank 0.
  std::string announce(const std::string& words) {
    if (rank_ != 0) return cluster_->receive(0);
    for (int rank = 1; rank < ranks_; ++rank) cluster_->send(rank, words);
    return words;
  }

  BlockWork& work_;
  Cluster* cluster_;
  int rank_ = 0;
  int ranks_ = 1;
};

}  // namespace

void work_through(BlockWork work, const Host& host) {
  Rounds rounds(work, host);
  std::int64_t next_round = 0;
  std::atomic<bool> is_over = false;
  const auto deal = [&](tbb::flow_control& flow) {
    if (is_over || next_round >= rounds.count()) flow.stop();
    return rounds.block_of(next_round++);
  };
  const auto compute = [&](std::int64_t block) {
    return is_over || block >= work.end ? BlockYield{} : work.compute(block);
  };
  const auto gather = [&](BlockYield yield) {
    if (!is_over && !rounds.finish(std::move(yield))) is_over = true;
  };
  tbb::parallel_pipeline(
      2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, std::int64_t>(tbb::filter_mode::serial_in_order, deal) &
          tbb::make_filter<std::int64_t, BlockYield>(tbb::filter_mode::parallel, compute) &
          tbb::make_filter<BlockYield, void>(tbb::filter_mode::serial_in_order, gather));
}

void with_threads(int threads, const std::function<void()>& task) {
  if (threads == 0) return task();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(task);
}

void side_by_side(std::initializer_list<std::function<void()>> tasks) {
  tbb::task_group group;
  for (const std::function<void()>& task : tasks) group.run(task);
  group.wait();
}

}  // namespace hiss::solver
