// The values of a sweep, whichever card asks for it.
#include <algorithm>
#include <cmath>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/limits.hpp"

namespace hiss::netlist {
namespace {

void check_points(double count, Span where) {
  if (!(count <= limits::sweep_points))
    fail(where, "the sweep has more than the limit of {} points", limits::sweep_points);
}

/// first, then on by `step` as far as last, which is always included, as in LTspice.
std::vector<double> stepped(double first, double last, double step, Span where) {
  constexpr double rounding = 1e-9;
  const double intervals =
      first == last ? 0 : std::ceil(std::abs((last - first) / step) - rounding);
  check_points(intervals + 1, where);
  std::vector<double> values(static_cast<std::size_t>(intervals) + 1, last);
  for (std::size_t i = 0; i + 1 < values.size(); ++i) {
    values[i] = first + static_cast<double>(i) * std::copysign(step, last - first);
  }
  return values;
}

std::vector<double> values_of(const StepCard& card, Evaluator& evaluator) {
  using enum StepCard::Spacing;
  std::vector<double> values;
  values.reserve(card.values.size());
  for (const Formula& value : card.values) values.push_back(evaluator.number(value));
  if (card.spacing == list) return values;

  const double first = values[0];
  const double last = values[1];
  const Span where = card.values[2].span;
  if (values[2] == 0) fail(where, "the step of a sweep cannot be zero");
  if (card.spacing == linear) return stepped(first, last, values[2], where);
  if (card.spacing == count)
    return values[2] < 2 ? std::vector{first}
                         : stepped(first, last, (last - first) / (values[2] - 1), where);
  if (std::ranges::min(values) <= 0) fail(where, "a logarithmic sweep needs positive numbers");
  const double base = card.spacing == decade ? 10 : 2;
  values = stepped(0, std::log(last / first) / std::log(base), 1 / values[2], where);
  for (double& value : values) value = first * std::pow(base, value);
  values.back() = last;
  return values;
}

}  // namespace

void add_sweep(const StepCard& card, Scope& scope, Context& context) {
  Evaluator evaluator(context, scope, ".step");
  Sweep added{card.parameter.empty() ? "temp" : std::string(card.parameter.text()),
              values_of(card, evaluator)};
  std::optional<Sweep>& sweep = context.netlist.sweep;
  if (!sweep) {
    sweep = std::move(added);
    return;
  }
  const Span where = card.values.front().span;
  if (sweep->parameter == added.parameter ||
      std::ranges::count(sweep->outer, added.parameter, &Sweep::parameter) > 0) {
    return context.diagnostics.warning(
        where, fmt::format("this sweep is ignored: '{}' is stepped already", added.parameter));
  }
  double points = static_cast<double>(sweep->values.size() * added.values.size());
  for (const Sweep& outer : sweep->outer) points *= static_cast<double>(outer.values.size());
  check_points(points, where);
  sweep->outer.push_back(std::move(added));
}

double stepped_value(const SteppedPart& part, Scope& scope, Context& context) {
  const Formula name{.kind = Formula::Kind::name, .span = part.name, .name = part.name.text()};
  return Evaluator(context, scope, ".step").number(name);
}

}  // namespace hiss::netlist
