#include "results/analyses/path_window.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "results/analyses/measure_evaluation.hpp"

namespace hiss::results {

using netlist::Expression;
using netlist::Moment;
using netlist::Operation;

PathWindow::PathWindow(const MeasureContext& context, double from, double to)
    : context_(context), from_(from), to_(to), time_(cut(context.path.time)) {
  time_.front() = from;
  time_.back() = to;
}

const Series& PathWindow::values(const Expression& node) {
  auto known = memo_.find(node.get());
  if (known == memo_.end()) known = memo_.emplace(node.get(), compute(*node)).first;
  return known->second;
}

double PathWindow::interpolated(std::span<const double> values, double moment) const {
  const std::span<const double> time = context_.path.time;
  const std::size_t k = std::ranges::lower_bound(time, moment) - time.begin();
  if (time[k] == moment) return values[k];
  return std::lerp(values[k - 1], values[k], (moment - time[k - 1]) / (time[k] - time[k - 1]));
}

Series PathWindow::cut(std::span<const double> values) const {
  const std::span<const double> time = context_.path.time;
  Series part{interpolated(values, from_)};
  if (to_ == from_) return part;
  part.insert(part.end(), values.begin() + (std::ranges::upper_bound(time, from_) - time.begin()),
              values.begin() + (std::ranges::lower_bound(time, to_) - time.begin()));
  part.push_back(interpolated(values, to_));
  return part;
}

Series PathWindow::compute(const netlist::ExpressionNode& node) {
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
Series PathWindow::operated(const netlist::ExpressionNode& node) {
  Series result = values(node.operands[0]);
  const Series& second = values(node.operands[std::min<std::size_t>(1, node.operands.size() - 1)]);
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

double trapezoid_sum(const Series& time, const Series& values, bool squared) {
  const auto at = [&](std::size_t k) { return squared ? values[k] * values[k] : values[k]; };
  double sum = 0;
  for (std::size_t k = 1; k < time.size(); ++k)
    sum += (time[k] - time[k - 1]) * (at(k - 1) + at(k));
  return sum / 2;
}

Interval window_of(const netlist::Measure& measure, const PathView& path) {
  return {std::max(measure.from.value_or(path.time.front()), path.time.front()),
          std::min(measure.to.value_or(path.time.back()), path.time.back())};
}

Interval window_of(const netlist::Measure& measure, const MeasureContext& context) {
  const Interval whole = window_of(measure, context.path);
  const auto end_at = [&](const Moment& moment, double fixed) {
    return moment.is_given() ? time_of(moment, context, whole.low, whole.high) : fixed;
  };
  return {end_at(measure.opening, whole.low), end_at(measure.closing, whole.high)};
}

double slope_of(const Expression& expression, const MeasureContext& context, double time) {
  const std::span<const double> times = context.path.time;
  if (times.size() < 2 || std::isnan(time)) return NAN;
  const std::size_t end = std::clamp<std::size_t>(
      std::ranges::lower_bound(times, time) - times.begin(), 1, times.size() - 1);
  PathWindow step(context, times[end - 1], times[end]);
  const Series& values = step.values(expression);
  return (values.back() - values.front()) / (times[end] - times[end - 1]);
}

double time_of(const Moment& moment, const MeasureContext& context, double from, double to) {
  const PathView& path = context.path;
  const auto computed = [&](const Expression& time) {
    return PathWindow(context, path.time.back(), path.time.back()).values(time).front();
  };
  if (moment.at || moment.computed) {
    const double time = moment.at ? *moment.at : computed(moment.computed);
    return is_within(path, time) ? std::clamp(time, path.time.front(), path.time.back()) : NAN;
  }
  const double delay = moment.computed_delay ? computed(moment.computed_delay) : moment.delay;
  from = std::max(from, delay);
  if (std::isnan(delay) || !(from < to)) return NAN;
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

}  // namespace hiss::results
