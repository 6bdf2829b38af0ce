#include "results/analyses/margins.hpp"

#include <algorithm>

#include "results/analyses/measure_evaluation.hpp"
#include "results/analyses/path_window.hpp"

namespace hiss::results {
namespace {

bool is_extreme(const netlist::Measure& measure) {
  return measure.kind == netlist::Measure::Kind::min || measure.kind == netlist::Measure::Kind::max;
}

}  // namespace

bool yields_truth(const netlist::Measure& measure) {
  using Kind = netlist::Measure::Kind;
  return measure.is_condition &&
         (measure.kind == Kind::find || measure.kind == Kind::param || is_extreme(measure));
}

std::vector<netlist::Measure> with_extremes_pinned(std::span<const netlist::Measure> measures,
                                                   std::span<const netlist::Signal> signals,
                                                   const PathView& path,
                                                   std::optional<double> time) {
  std::vector<netlist::Measure> pinned(measures.begin(), measures.end());
  Series results;  // of the measures as they are, once some extreme must be sought
  for (netlist::Measure& measure : pinned) {
    const auto [from, to] = window_of(measure, path);
    if (!is_extreme(measure) || from > to) continue;
    if (time && *time >= from && *time <= to) {
      measure.moment = {.at = time};
    } else {
      if (results.empty()) results = evaluate_measures(measures, signals, path);
      const MeasureContext context{signals, path, results};
      PathWindow window(context, from, to);
      const Series& values = window.values(measure.value);
      const auto [least, greatest] = std::ranges::minmax_element(values);
      const auto place = measure.kind == netlist::Measure::Kind::min ? least : greatest;
      measure.moment = {.at = window.time()[place - values.begin()]};
    }
    measure.kind = netlist::Measure::Kind::find;
  }
  return pinned;
}

Margins::Margins(std::span<const netlist::Measure> measures, std::size_t condition,
                 std::vector<netlist::Signal> signals)
    : measures_(measures.begin(), measures.begin() + condition + 1),
      first_(measures_.size()),
      signals_(std::move(signals)) {
  std::vector<bool> is_seen(first_);
  add_margins_of(condition, is_seen);
}

void Margins::add_margins_of(std::size_t number, std::vector<bool>& is_seen) {
  using enum netlist::Operation;
  const netlist::Measure measure = measures_[number];
  if (is_seen[number] || !measure.value) return;
  is_seen[number] = true;
  has_extremes_ |= is_extreme(measure);
  netlist::transform(measure.value, [&](const netlist::Expression& node) {
    if (node->operation == variable) add_margins_of(node->index, is_seen);
    if (node->operation != less && node->operation != less_equal) return node;
    netlist::Measure margin = measure;
    margin.is_condition = false;
    // It is above 0 where the comparison holds, so an extreme of the one is that of the other.
    margin.value = netlist::make(subtract, {node->operands[1], node->operands[0]});
    measures_.push_back(std::move(margin));
    return node;
  });
}

Series Margins::values(const PathView& path, std::optional<double> time) const {
  const Series all = evaluate_measures(
      time ? with_extremes_pinned(measures_, signals_, path, time) : measures_, signals_, path);
  return {all.begin() + first_, all.end()};
}

std::vector<LinearPart> Margins::parts(const PathView& path, std::optional<double> time) const {
  const std::vector<LinearPart> all =
      linear_parts(with_extremes_pinned(measures_, signals_, path, time), signals_, path);
  return {all.begin() + first_, all.end()};
}

}  // namespace hiss::results
