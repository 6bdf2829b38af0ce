// All that a run gives back.
#pragma once

#include "results/result.hpp"
#include "solver/newton/counters.hpp"

namespace hiss::analysis {

enum class Status { done, failed, bad_input, interrupted };

struct Outcome {
  Status status = Status::done;
  /// Without times if there is none. It always has findings.
  results::Result result{.findings = results::Findings{}};
  solver::Counters counters;
  bool has_checkpoint = false;  ///< if it was interrupted

  [[nodiscard]] results::Findings& findings() { return *result.findings; }
  [[nodiscard]] const results::Findings& findings() const { return *result.findings; }
  [[nodiscard]] bool has_result() const { return !result.time.empty() || !result.tables.empty(); }
};

}  // namespace hiss::analysis
