// An expression is evaluated an operation at a time over all steps of a window. Its signals are
// interpolated at the window's ends, not its value, so that a condition stays 0 or 1.
#include "results/analyses/measure_evaluation.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace hiss::results {
namespace {

using netlist::Expression;
using netlist::Measure;
using netlist::Moment;
using netlist::Operation;

struct MeasureContext {
  std::span<const netlist::Signal> signals;
  const PathView& path;
  std::span<const double> earlier;  ///< results of the measures before this one
};

/// A stretch of a path: its two ends, and the steps between them.
class PathWindow {
 public:
  PathWindow(const MeasureContext& context, double from, double to)
      : context_(context), from_(from), to_(to), time_(cut(context.path.time)) {
    time_.front() = from;
    time_.back() = to;
  }

  [[nodiscard]] const Series& time() const { return time_; }

  const Series& values(const Expression& node) {
    auto known = memo_.find(node.get());
    if (known == memo_.end()) known = memo_.emplace(node.get(), compute(*node)).first;
    return known->second;
  }

 private:
  [[nodiscard]] double interpolated(std::span<const double> values, double moment) const {
    const std::span<const double> time = context_.path.time;
    const std::size_t k = std::ranges::lower_bound(time, moment) - time.begin();
    if (time[k] == moment) return values[k];
    return std::lerp(values[k - 1], values[k], (moment - time[k - 1]) / (time[k] - time[k - 1]));
  }

  [[nodiscard]] Series cut(std::span<const double> values) const {
    const std::span<const double> time = context_.path.time;
    Series part{interpolated(values, from_)};
    if (to_ == from_) return part;
    part.insert(part.end(), values.begin() + (std::ranges::upper_bound(time, from_) - time.begin()),
                values.begin() + (std::ranges::lower_bound(time, to_) - time.begin()));
    part.push_back(interpolated(values, to_));
    return part;
  }

  Series compute(const netlist::ExpressionNode& node) {
    const auto filled = [&](double value) { return Series(time_.size(), value); };
    switch (node.operation) {
      case Operation::constant: return filled(node.value);
      case Operation::variable: return filled(context_.earlier[node.index]);
      case Operation::time: return time_;
      case Operation::signal: {
        const auto index =
            std::ranges::find(context_.signals, node.signal) - context_.signals.begin();
        return cut(context_.path.signals[index]);
      }
      case Operation::derivative:
      case Operation::integral:
      case Operation::white_noise:
      case Operation::flicker_noise:
        throw std::invalid_argument("a measure cannot hold a state or a noise source");
      default: return operated(node);
    }
  }

  /// NaN stands for a measure that never triggered, and must not turn into a comparison's 0.
  Series operated(const netlist::ExpressionNode& node) {
    Series result = values(node.operands[0]);
    const Series& second =
        values(node.operands[std::min<std::size_t>(1, node.operands.size() - 1)]);
    const Series& last = values(node.operands.back());
    for (std::size_t k = 0; k < result.size(); ++k) {
      if (std::isnan(result[k])) continue;
      if (node.operation == Operation::select) {
        result[k] = result[k] != 0 ? second[k] : last[k];
      } else {
        result[k] =
            std::isnan(second[k]) ? NAN : netlist::apply(node.operation, result[k], second[k]);
      }
    }
    return result;
  }

  const MeasureContext& context_;
  double from_, to_;
  Series time_;
  std::map<const netlist::ExpressionNode*, Series> memo_;
};

/// NaN if it never comes between `from` and `to`.
double time_of(const Moment& moment, const MeasureContext& context, double from, double to) {
  if (moment.at) {
    const PathView& path = context.path;
    return is_within(path, *moment.at) ? std::clamp(*moment.at, path.time.front(), path.time.back())
                                       : NAN;
  }
  from = std::max(from, moment.delay);
  if (from >= to) return NAN;
  PathWindow window(context, from, to);
  const Series& time = window.time();
  const Series& difference = window.values(moment.difference);
  double latest = NAN;
  int passages = 0;
  for (std::size_t k = 1; k < time.size(); ++k) {
    const double before = difference[k - 1];
    const bool rises = before < 0 && difference[k] >= 0 && moment.edge != Moment::Edge::fall;
    const bool falls = before > 0 && difference[k] <= 0 && moment.edge != Moment::Edge::rise;
    if (!rises && !falls) continue;
    latest = std::lerp(time[k - 1], time[k], before / (before - difference[k]));
    if (++passages == moment.count) return latest;
  }
  return moment.count == Moment::last ? latest : NAN;
}

double trapezoid_sum(const Series& time, const Series& values, bool squared) {
  const auto at = [&](std::size_t k) { return squared ? values[k] * values[k] : values[k]; };
  double sum = 0;
  for (std::size_t k = 1; k < time.size(); ++k)
    sum += (time[k] - time[k - 1]) * (at(k - 1) + at(k));
  return sum / 2;
}

double reduced(const Measure& measure, const MeasureContext& context, double from, double to) {
  if (from > to) return NAN;
  PathWindow window(context, from, to);
  const Series& values = window.values(measure.value);
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return NAN;
  switch (measure.kind) {
    case Measure::Kind::min: return std::ranges::min(values);
    case Measure::Kind::max: return std::ranges::max(values);
    case Measure::Kind::peak_to_peak: return std::ranges::max(values) - std::ranges::min(values);
    case Measure::Kind::integral: return trapezoid_sum(window.time(), values, false);
    case Measure::Kind::average: return trapezoid_sum(window.time(), values, false) / (to - from);
    default: return std::sqrt(trapezoid_sum(window.time(), values, true) / (to - from));
  }
}

double measured(const Measure& measure, const MeasureContext& context) {
  const std::span<const double> time = context.path.time;
  const double from = std::max(measure.from.value_or(time.front()), time.front());
  const double to = std::min(measure.to.value_or(time.back()), time.back());
  const auto value_at = [&](double moment) {
    return std::isnan(moment) ? NAN : PathWindow(context, moment, moment).values(measure.value)[0];
  };
  switch (measure.kind) {
    case Measure::Kind::param: return value_at(time.back());
    case Measure::Kind::find: return value_at(time_of(measure.moment, context, from, to));
    case Measure::Kind::when: return time_of(measure.moment, context, from, to);
    case Measure::Kind::trigger_target:
      return time_of(measure.target, context, from, to) -
             time_of(measure.moment, context, from, to);
    default: return reduced(measure, context, from, to);
  }
}

/// Of sums and extremes of like quantities, where a constant takes the unit of the other side.
std::string unit_of(const Expression& node, std::span<const std::string> earlier, int depth = 0) {
  constexpr int deepest = 8;
  if (depth > deepest) return "";
  switch (node->operation) {
    case Operation::time: return "s";
    case Operation::signal: return node->signal.is_current() ? "A" : "V";
    case Operation::variable: return earlier[node->index];
    case Operation::negate:
    case Operation::abs:
    case Operation::add:
    case Operation::subtract:
    case Operation::min:
    case Operation::max: {
      std::string first = unit_of(node->operands.front(), earlier, depth + 1);
      std::string last = unit_of(node->operands.back(), earlier, depth + 1);
      if (node->operands.front()->operation == Operation::constant) return last;
      return first == last || node->operands.back()->operation == Operation::constant ? first : "";
    }
    default: return "";
  }
}

}  // namespace

std::vector<netlist::Signal> measured_signals(std::span<const Measure> measures) {
  std::vector<netlist::Signal> signals;
  for (const Measure& measure : measures) {
    for (const Expression& part :
         {measure.value, measure.moment.difference, measure.target.difference}) {
      if (!part) continue;
      for (const netlist::Signal& signal : netlist::signals_of(part)) {
        if (std::ranges::count(signals, signal) == 0) signals.push_back(signal);
      }
    }
  }
  return signals;
}

std::vector<double> evaluate_measures(std::span<const Measure> measures,
                                      std::span<const netlist::Signal> signals,
                                      const PathView& path) {
  std::vector<double> values;
  for (const Measure& measure : measures) {
    const double value = path.time.empty() ? NAN : measured(measure, {signals, path, values});
    values.push_back(std::isfinite(value) ? value : NAN);
  }
  return values;
}

std::vector<std::string> measure_units(std::span<const Measure> measures) {
  std::vector<std::string> units;
  for (const Measure& measure : measures) {
    const bool is_time =
        measure.kind == Measure::Kind::when || measure.kind == Measure::Kind::trigger_target;
    std::string unit = is_time ? "s" : unit_of(measure.value, units);
    if (measure.kind == Measure::Kind::integral) unit = unit == "A" ? "C" : unit == "V" ? "Vs" : "";
    units.push_back(unit);
  }
  return units;
}

bool is_within(const PathView& path, double time) {
  if (path.time.empty()) return false;
  const double slack = 1e-9 * path.time.back();
  return time >= path.time.front() - slack && time <= path.time.back() + slack;
}

}  // namespace hiss::results
