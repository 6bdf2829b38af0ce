// What a run needs from the program around it.
#pragma once

#include <atomic>
#include <functional>
#include <string>

namespace hiss::analysis {

/// Processes that share the blocks of one run. Rank 0 gathers them.
class Cluster {
 public:
  virtual ~Cluster() = default;
  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Messages between two ranks arrive in order. One thread at a time calls these.
  virtual void send(int to, const std::string& bytes) = 0;
  virtual std::string receive(int from) = 0;
};

struct Host {
  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(double share_done)> progress;  ///< called by one thread at a time
  Cluster* cluster = nullptr;

  [[nodiscard]] bool is_interrupted() const { return interrupt != nullptr && interrupt->load(); }
  [[nodiscard]] bool is_first_rank() const { return cluster == nullptr || cluster->rank() == 0; }
  void report(double share_done) const {
    if (progress) progress(share_done);
  }
};

}  // namespace hiss::analysis
