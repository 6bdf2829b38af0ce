// All that a run gives back.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "results/intervals.hpp"
#include "results/result.hpp"
#include "solver/stepping/counters.hpp"
#include "solver/stepping/failure.hpp"

namespace hiss::solver {

enum class Status { done, failed, bad_input, interrupted };

struct SignalSummary {
  std::string name, unit;
  bool is_direct = false;
  double nominal = 0;  ///< at the stop time, as are mean and sigma
  std::optional<double> mean, sigma;
  std::optional<results::Interval> sigma_interval;
  double peak_sigma = 0, peak_time = 0;
  double mean_shift = 0;  ///< mean less nominal, where that is largest
  double mean_shift_time = 0;
  double mean_shift_errors = 0;  ///< the same in standard errors of the mean
  std::optional<double> bandwidth_shift;
};

struct Summary {
  std::string analysis;    ///< paths, covariance, collocation or galerkin
  std::int64_t paths = 0;  ///< that were run, the failed ones too
  std::int64_t failed_paths = 0;
  std::vector<Failure> failures;  ///< the first hundred
  std::int64_t quantile_paths = 0;
  std::int64_t steps = 0;
  std::size_t stride = 1;
  int unknowns = 0;
  std::map<std::string, std::int64_t> noise_sources;  ///< by kind
  std::uint64_t seed = 0;
  double fmax = 0, fmin = 0, noise_scale = 1;
  std::vector<SignalSummary> signals;
  Counters counters;
};

struct Outcome {
  Outcome();

  Status status = Status::done;
  results::Result result;  ///< without times if there is none
  Summary summary;
  /// Of measurements and other analyses: fields for the JSON summary, and lines for people.
  std::shared_ptr<nlohmann::ordered_json> findings;
  std::string findings_text;
  bool has_checkpoint = false;  ///< if it was interrupted

  [[nodiscard]] bool has_result() const { return !result.time.empty() || !result.tables.empty(); }
};

}  // namespace hiss::solver
