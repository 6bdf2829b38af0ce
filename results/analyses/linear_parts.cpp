#include "results/analyses/linear_parts.hpp"

#include <algorithm>
#include <cmath>

#include "results/analyses/measure_evaluation.hpp"
#include "results/analyses/path_window.hpp"

namespace hiss::results {
namespace {

using netlist::Expression;
using netlist::Measure;
using netlist::Moment;

class Linearisation {
 public:
  Linearisation(const MeasureContext& context, std::span<const LinearPart> earlier)
      : context_(context), earlier_(earlier) {}

  LinearPart of(const Measure& measure, double value) && {
    using enum Measure::Kind;
    const auto [from, to] = window_of(measure, context_);
    if (std::isnan(value)) return {.obstacle = "it never triggers without noise"};
    if (measure.is_condition && measure.kind != average && measure.kind != integral)
      return {.obstacle = "it is a condition, which jumps"};
    switch (measure.kind) {
      case param: add_value(measure.value, context_.path.time.back(), 1); break;
      case when: add_moment(measure.moment, from, to, 1); break;
      case trigger_target:
        add_moment(measure.target, from, to, 1);
        add_moment(measure.moment, from, to, -1);
        break;
      case find: {
        const double time = time_of(measure.moment, context_, from, to);
        add_value(measure.value, time, 1);
        add_moment(measure.moment, from, to, rate_of(measure.value, time));
        break;
      }
      case derivative:
        return {.obstacle = "a slope has the noise of whatever step it is taken over"};
      case integral: add_reduction(measure, measure.value, 1, 0); break;
      case average: add_reduction(measure, measure.value, 1 / (to - from), value); break;
      case rms:
        if (value == 0) return {.obstacle = "it is the size of a signal that is 0 without noise"};
        add_reduction(measure,
                      netlist::make(netlist::Operation::multiply, {measure.value, measure.value}),
                      0.5 / (value * (to - from)), value * value);
        break;
      case time_of_min:
      case time_of_max:
      case min:
      case max:
      case peak_to_peak: return {.obstacle = "noise moves an extreme from one time to another"};
    }
    return std::move(part_);
  }

 private:
  [[nodiscard]] double value_at(const Expression& expression, double time) const {
    return PathWindow(context_, time, time).values(expression).front();
  }

  [[nodiscard]] double rate_of(const Expression& expression, double time) const {
    return slope_of(expression, context_, time);
  }

  /// Calls `function(signal, slope)` for each signal that the expression reads.
  void for_each_slope(const Expression& expression, const auto& function) {
    refuse_jumps(expression);
    for (const netlist::Signal& signal : netlist::signals_of(expression)) {
      const std::size_t index =
          std::ranges::find(context_.signals, signal) - context_.signals.begin();
      if (const Expression slope = netlist::differentiate(expression, netlist::signal_leaf(signal)))
        function(index, slope);
    }
  }

  void refuse_jumps(const Expression& expression) {
    using enum netlist::Operation;
    netlist::transform(expression, [&](const Expression& node) {
      const bool jumps = std::ranges::count(std::array{less, less_equal, equal, sign, floor, ceil},
                                            node->operation) > 0;
      const auto is_result = [](const Expression& operand) {
        return operand->operation == variable;
      };
      if (jumps &&
          (!netlist::signals_of(node).empty() || std::ranges::any_of(node->operands, is_result)))
        part_.obstacle = "it holds a comparison or a rounding, which jumps";
      return node;
    });
  }

  void add_value(const Expression& expression, double time, double factor, double delay = 0) {
    for_each_slope(expression, [&](std::size_t signal, const Expression& slope) {
      const double weight = value_at(slope, time);
      part_.samples.push_back({time, signal, factor * weight, delay * weight});
    });
    for (std::size_t k = 0; k < earlier_.size(); ++k) {
      const Expression slope =
          netlist::differentiate(expression, netlist::variable(static_cast<int>(k)));
      if (slope) add_scaled(earlier_[k], factor * value_at(slope, time));
    }
  }

  void add_scaled(const LinearPart& other, double factor) {
    if (!other.obstacle.empty()) part_.obstacle = "it builds on a measure that has no linear part";
    for (const LinearPart::Sample& sample : other.samples)
      part_.samples.emplace_back(sample).weight *= factor;
    for (const LinearPart::Window& window : other.windows) {
      for (double& weight : part_.windows.emplace_back(window).weight) weight *= factor;
    }
  }

  void add_moment(const Moment& moment, double from, double to, double factor) {
    if (moment.computed) return add_value(moment.computed, context_.path.time.back(), factor);
    if (!moment.difference) return;
    const double time = time_of(moment, context_, from, to);
    const double delay = -1 / rate_of(moment.difference, time);
    add_value(moment.difference, time, factor * delay, delay);
  }

  /// An end of the window that moves takes in what the integrand has there, beyond its `mean`.
  void add_reduction(const Measure& measure, const Expression& integrand, double factor,
                     double mean) {
    const auto [from, to] = window_of(measure, context_);
    const auto [earliest, latest] = window_of(measure, context_.path);
    add_integral(integrand, from, to, factor);
    add_moment(measure.opening, earliest, latest, -factor * (value_at(integrand, from) - mean));
    add_moment(measure.closing, earliest, latest, factor * (value_at(integrand, to) - mean));
    for (std::size_t k = 0; k < earlier_.size(); ++k) {
      const Expression slope =
          netlist::differentiate(integrand, netlist::variable(static_cast<int>(k)));
      if (!slope) continue;
      PathWindow window(context_, from, to);
      add_scaled(earlier_[k], factor * trapezoid_sum(window.time(), window.values(slope), false));
    }
  }

  void add_integral(const Expression& expression, double from, double to, double factor) {
    for_each_slope(expression, [&](std::size_t signal, const Expression& slope) {
      PathWindow window(context_, from, to);
      LinearPart::Window added{signal, window.time(), window.values(slope)};
      if (std::ranges::min(added.weight) == std::ranges::max(added.weight))
        added = {signal, {from, to}, Series(2, added.weight.front())};
      for (double& weight : added.weight) weight *= factor;
      part_.windows.push_back(std::move(added));
    });
  }

  const MeasureContext& context_;
  std::span<const LinearPart> earlier_;
  LinearPart part_;
};

}  // namespace

std::vector<LinearPart> linear_parts(std::span<const Measure> measures,
                                     std::span<const netlist::Signal> signals,
                                     const PathView& path) {
  const std::vector<double> values = evaluate_measures(measures, signals, path);
  const MeasureContext context{signals, path, values};
  std::vector<LinearPart> parts;
  for (std::size_t k = 0; k < measures.size(); ++k) {
    parts.push_back(Linearisation(context, parts).of(measures[k], values[k]));
  }
  return parts;
}

}  // namespace hiss::results
