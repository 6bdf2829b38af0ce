// What a run has done, and where its time went.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>

namespace hiss::solver {

enum class Stage { devices, lu, noise, statistics };

struct Counters {
  std::int64_t steps = 0;  ///< of blocks, split ones counted by their parts
  std::int64_t rejected_steps = 0;
  std::int64_t split_steps = 0;
  std::int64_t newton_iterations = 0;
  std::int64_t steps_on_kept_slopes = 0;
  std::int64_t steps_with_stand_ins = 0;
  std::int64_t loose_steps = 0;  ///< at which Newton's method made do with its widest slack

  bool is_timed = false;            ///< reading the clock costs a few percent
  std::array<double, 4> seconds{};  ///< by Stage
  double total_seconds = 0;

  Counters& operator+=(const Counters& other) {
    steps += other.steps;
    rejected_steps += other.rejected_steps;
    split_steps += other.split_steps;
    newton_iterations += other.newton_iterations;
    steps_on_kept_slopes += other.steps_on_kept_slopes;
    steps_with_stand_ins += other.steps_with_stand_ins;
    loose_steps += other.loose_steps;
    for (std::size_t k = 0; k < seconds.size(); ++k) seconds[k] += other.seconds[k];
    total_seconds += other.total_seconds;
    return *this;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(steps, rejected_steps, split_steps, newton_iterations, steps_on_kept_slopes,
            steps_with_stand_ins, loose_steps, seconds, total_seconds);
  }
};

/// Adds the time of its scope to a stage.
class StageTimer {
 public:
  StageTimer(Counters& counters, Stage stage)
      : seconds_(counters.is_timed ? &counters.seconds[static_cast<int>(stage)] : nullptr) {
    if (seconds_ != nullptr) start_ = std::chrono::steady_clock::now();
  }
  ~StageTimer() {
    if (seconds_ != nullptr)
      *seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  StageTimer(const StageTimer&) = delete;
  StageTimer& operator=(const StageTimer&) = delete;

 private:
  double* seconds_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace hiss::solver
