#include "results/analyses/margins.hpp"

#include <algorithm>

#include "netlist/algebra.hpp"
#include "results/analyses/measure_evaluation.hpp"
#include "results/analyses/path_window.hpp"

namespace hiss::results {
namespace {

bool is_extreme(const netlist::Measure& measure) {
  return measure.kind == netlist::Measure::Kind::min || measure.kind == netlist::Measure::Kind::max;
}

/// Which end of a peak-to-peak value follows the signal.
enum class FreeEnd { top, bottom, neither };

std::vector<netlist::Measure> with_extremes_pinned(std::span<const netlist::Measure> measures,
                                                   std::span<const netlist::Signal> signals,
                                                   const PathView& path, std::optional<double> time,
                                                   FreeEnd end) {
  using Kind = netlist::Measure::Kind;
  using netlist::algebra::Term;
  std::vector<netlist::Measure> pinned(measures.begin(), measures.end());
  Series results;  // of the measures as they are, once some extreme must be sought
  for (netlist::Measure& measure : pinned) {
    const bool is_span = measure.kind == Kind::peak_to_peak;
    if (!is_extreme(measure) && !is_span) continue;
    const Interval widest = window_of(measure, path);
    if (!is_span && time && *time >= widest.low && *time <= widest.high) {
      measure.moment = {.at = time};
      measure.kind = Kind::find;
      continue;
    }
    if (results.empty()) results = evaluate_measures(measures, signals, path);
    const MeasureContext context{signals, path, results};
    const auto [from, to] = window_of(measure, path);
    if (!(from <= to)) continue;
    PathWindow window(context, from, to);
    const Series& values = window.values(measure.value);
    const auto [least, greatest] = std::ranges::minmax_element(values);
    const bool is_least = is_span ? end == FreeEnd::bottom : measure.kind == Kind::min;
    measure.moment = {.at = window.time()[(is_least ? least : greatest) - values.begin()]};
    measure.kind = Kind::find;
    if (is_span)
      measure.value = (end == FreeEnd::top ? Term(measure.value) : *greatest) -
                      (end == FreeEnd::bottom ? Term(measure.value) : *least);
  }
  return pinned;
}

}  // namespace

bool yields_truth(const netlist::Measure& measure) {
  using Kind = netlist::Measure::Kind;
  return measure.is_condition &&
         (measure.kind == Kind::find || measure.kind == Kind::param || is_extreme(measure));
}

std::vector<LinearPart> pinned_linear_parts(std::span<const netlist::Measure> measures,
                                            std::span<const netlist::Signal> signals,
                                            const PathView& path, std::optional<double> time) {
  const auto parts_with = [&](FreeEnd end) {
    return linear_parts(with_extremes_pinned(measures, signals, path, time, end), signals, path);
  };
  std::vector<LinearPart> parts = parts_with(FreeEnd::top);
  if (std::ranges::count(measures, netlist::Measure::Kind::peak_to_peak, &netlist::Measure::kind) ==
      0)
    return parts;
  // All else that a measure reads is in the parts of both ends, and must count once.
  for (const auto& [end, factor] : {std::pair{FreeEnd::bottom, 1.0}, {FreeEnd::neither, -1.0}}) {
    const std::vector<LinearPart> more = parts_with(end);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      for (const LinearPart::Sample& sample : more[k].samples)
        parts[k].samples.emplace_back(sample).weight *= factor;
      for (const LinearPart::Window& window : more[k].windows) {
        for (double& weight : parts[k].windows.emplace_back(window).weight) weight *= factor;
      }
    }
  }
  return parts;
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
      time ? with_extremes_pinned(measures_, signals_, path, time, FreeEnd::neither) : measures_,
      signals_, path);
  return {all.begin() + first_, all.end()};
}

std::vector<LinearPart> Margins::parts(const PathView& path, std::optional<double> time) const {
  const std::vector<LinearPart> all = pinned_linear_parts(measures_, signals_, path, time);
  return {all.begin() + first_, all.end()};
}

}  // namespace hiss::results
