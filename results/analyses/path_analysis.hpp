// Questions that are asked of every path, and answered without storing the paths.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "netlist/expression.hpp"
#include "results/result.hpp"

namespace hiss::results {

/// One path at every step, however the stored result is thinned. Times ascend but are uneven.
struct PathView {
  std::span<const double> time;
  std::vector<std::span<const double>> signals;  ///< in the order of `PathAnalysis::signals`
};

/// What an analysis keeps of one path. Plain numbers, so that ranks can send it.
using Observation = std::vector<double>;

/// Where an analysis puts its answers.
struct Report {
  Findings& findings;
  std::vector<Table>& tables;
  std::vector<std::string>& warnings;  ///< without the word "warning"

  /// Warns that there is no answer about `subject`, and returns the reason for its finding.
  [[nodiscard]] std::string excuse(const std::string& subject, std::string reason) const {
    warnings.push_back("no " + subject + ": " + reason);
    return reason;
  }
};

class PathAnalysis {
 public:
  virtual ~PathAnalysis() = default;

  [[nodiscard]] virtual std::vector<netlist::Signal> signals() const = 0;

  /// Takes the noise-free run, before any path is observed.
  virtual void begin(const PathView& nominal) = 0;

  /// Whether each path must have the times of the noise-free run, and none of its own.
  [[nodiscard]] virtual bool needs_shared_times() const { return false; }

  /// Runs on any thread.
  [[nodiscard]] virtual Observation observe(const PathView& path) const = 0;

  /// Takes the observations in the order of their paths; failed paths are left out.
  virtual void add(std::int64_t path, const Observation& observation) = 0;

  /// All that `add` has gathered, for a checkpoint; `restore` follows `begin`.
  [[nodiscard]] virtual std::vector<double> state() const = 0;
  virtual void restore(std::span<const double> state) = 0;

  virtual void report(const Report& report) const = 0;
};

}  // namespace hiss::results
