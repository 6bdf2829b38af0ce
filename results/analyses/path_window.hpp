// Expressions over a stretch of one path. They are evaluated an operation at a time over all its
// steps. Signals are interpolated at the ends, not the value, so that a condition stays 0 or 1.
#pragma once

#include <map>
#include <span>

#include "netlist/measure.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::results {

struct MeasureContext {
  std::span<const netlist::Signal> signals;
  const PathView& path;
  std::span<const double> earlier;  ///< results of the measures before this one
};

/// A stretch of a path: its two ends, and the steps between them.
class PathWindow {
 public:
  PathWindow(const MeasureContext& context, double from, double to);

  [[nodiscard]] const Series& time() const { return time_; }
  const Series& values(const netlist::Expression& node);

 private:
  [[nodiscard]] double interpolated(std::span<const double> values, double moment) const;
  [[nodiscard]] Series cut(std::span<const double> values) const;
  Series compute(const netlist::ExpressionNode& node);
  Series operated(const netlist::ExpressionNode& node);

  const MeasureContext& context_;
  double from_, to_;
  Series time_;
  std::map<const netlist::ExpressionNode*, Series> memo_;
};

/// The integral of the values, or of their squares.
double trapezoid_sum(const Series& time, const Series& values, bool squared);

/// The part of the path that a measure reads.
Interval window_of(const netlist::Measure& measure, const PathView& path);
/// The same, with the ends that other measures or passages give; NaN for one that never comes.
Interval window_of(const netlist::Measure& measure, const MeasureContext& context);

/// The slope over the step that holds the time.
double slope_of(const netlist::Expression& expression, const MeasureContext& context, double time);

/// NaN if it never comes between `from` and `to`.
double time_of(const netlist::Moment& moment, const MeasureContext& context, double from,
               double to);

}  // namespace hiss::results
