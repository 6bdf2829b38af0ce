#include "analysis/ensemble/block_queue.hpp"

#include <stdexcept>

#include "analysis/running/threads.hpp"

namespace hiss::analysis {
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
  in_order(rounds.count(), [&](std::int64_t round) -> InTurn {
    const std::int64_t block = rounds.block_of(round);
    return [&rounds, yield = block < work.end ? work.compute(block) : BlockYield{}]() mutable {
      return rounds.finish(std::move(yield));
    };
  });
}

}  // namespace hiss::analysis
