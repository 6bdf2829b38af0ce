// A condition jumps, but the comparisons in it have margins that move smoothly: one side less the
// other. Each margin is a measure of its own.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "results/analyses/linear_parts.hpp"

namespace hiss::results {

/// Whether it is 1 or 0 on each path. A share of time for which a condition holds is a number like
/// any other.
bool yields_truth(const netlist::Measure& measure);

/// As `linear_parts`, but each extreme is a value at one time: where it lies on this path, or else
/// `time` if the window of a minimum or a maximum holds that.
std::vector<LinearPart> pinned_linear_parts(std::span<const netlist::Measure> measures,
                                            std::span<const netlist::Signal> signals,
                                            const PathView& path, std::optional<double> time = {});

class Margins {
 public:
  /// Of the condition with that number, and of those that it builds on. Paths hold `signals`.
  Margins(std::span<const netlist::Measure> measures, std::size_t condition,
          std::vector<netlist::Signal> signals);

  [[nodiscard]] std::size_t size() const { return measures_.size() - first_; }
  /// Whether some margin may be reached at any time of a window.
  [[nodiscard]] bool has_extremes() const { return has_extremes_; }

  /// Extremes are taken at `time`, if that is given.
  [[nodiscard]] Series values(const PathView& path, std::optional<double> time = {}) const;
  [[nodiscard]] std::vector<LinearPart> parts(const PathView& path,
                                              std::optional<double> time = {}) const;

 private:
  void add_margins_of(std::size_t number, std::vector<bool>& is_seen);

  std::vector<netlist::Measure> measures_;  ///< those up to the condition, and then the margins
  std::size_t first_;
  std::vector<netlist::Signal> signals_;
  bool has_extremes_ = false;
};

}  // namespace hiss::results
