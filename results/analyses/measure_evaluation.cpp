#include "results/analyses/measure_evaluation.hpp"

#include <algorithm>
#include <cmath>

#include "results/analyses/path_window.hpp"

namespace hiss::results {
namespace {

using netlist::Expression;
using netlist::Measure;
using netlist::Operation;

double reduced(const Measure& measure, const MeasureContext& context, double from, double to) {
  if (!(from <= to)) return NAN;
  PathWindow window(context, from, to);
  const Series& values = window.values(measure.value);
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return NAN;
  switch (measure.kind) {
    case Measure::Kind::min: return std::ranges::min(values);
    case Measure::Kind::max: return std::ranges::max(values);
    case Measure::Kind::time_of_min:
      return window.time()[std::ranges::min_element(values) - values.begin()];
    case Measure::Kind::time_of_max:
      return window.time()[std::ranges::max_element(values) - values.begin()];
    case Measure::Kind::peak_to_peak: return std::ranges::max(values) - std::ranges::min(values);
    case Measure::Kind::integral: return trapezoid_sum(window.time(), values, false);
    case Measure::Kind::average: return trapezoid_sum(window.time(), values, false) / (to - from);
    default: return std::sqrt(trapezoid_sum(window.time(), values, true) / (to - from));
  }
}

double measured(const Measure& measure, const MeasureContext& context) {
  const std::span<const double> time = context.path.time;
  const auto [from, to] = window_of(measure, context);
  const auto value_at = [&](double moment) {
    return std::isnan(moment) ? NAN : PathWindow(context, moment, moment).values(measure.value)[0];
  };
  switch (measure.kind) {
    case Measure::Kind::param: return value_at(time.back());
    case Measure::Kind::find: return value_at(time_of(measure.moment, context, from, to));
    case Measure::Kind::derivative:
      return slope_of(measure.value, context, time_of(measure.moment, context, from, to));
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
         {measure.value, measure.moment.difference, measure.target.difference,
          measure.opening.difference, measure.closing.difference}) {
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
    using enum Measure::Kind;
    const bool is_time = measure.kind == when || measure.kind == trigger_target ||
                         measure.kind == time_of_min || measure.kind == time_of_max;
    std::string unit = is_time ? "s" : unit_of(measure.value, units);
    if (measure.kind == derivative && !unit.empty()) unit += "/s";
    if (measure.kind == integral) unit = unit == "A" ? "C" : unit == "V" ? "Vs" : "";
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
