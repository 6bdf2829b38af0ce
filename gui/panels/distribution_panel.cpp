// The histogram across paths at one time. Only the kept paths can be counted, so the stored
// quantiles and the normal law of the stored mean and sigma, which cover the run, lie over it.
#include <algorithm>
#include <cmath>

#include "gui/chart/quantity.hpp"
#include "gui/panels/panels.hpp"
#include "numeric/normal_law.hpp"

namespace hiss::gui {
namespace {

/// Heights are percentages of the paths in an interval as wide as one bin.
struct Bins {
  Range range;
  int count;

  [[nodiscard]] double width() const { return range.span() / count; }
  [[nodiscard]] double height_of(double density) const { return 100 * density * width(); }
};

Trace counted_paths(const std::vector<double>& deviations, const Bins& bins) {
  results::Series edges;
  results::Series heights(2 * bins.count);
  for (int bin = 0; bin < bins.count; ++bin) {
    for (const int side : {0, 1}) edges.push_back(bins.range.low + (bin + side) * bins.width());
  }
  for (const double deviation : deviations) {
    const int bin =
        std::min(static_cast<int>((deviation - bins.range.low) / bins.width()), bins.count - 1);
    for (const int side : {0, 1}) heights[2 * bin + side] += 100.0 / deviations.size();
  }
  const Data x = data_of(edges);
  return {QString("%1 kept paths").arg(deviations.size()),
          {Style::Mark::bars, palette_colour(1)},
          {x, data_of(heights)},
          {x, data_of(results::Series(edges.size()))}};
}

Trace normal_law(double mean, double sigma, const Bins& bins) {
  constexpr int segments = 120;
  results::Series x, heights;
  for (int k = 0; k <= segments; ++k) {
    x.push_back(std::lerp(bins.range.low, bins.range.high, static_cast<double>(k) / segments));
    const double z = (x.back() - mean) / sigma;
    heights.push_back(bins.height_of(numeric::normal_density(z) / sigma));
  }
  return {"normal law", {Style::Mark::dashes, Qt::black}, {data_of(x), data_of(heights)}};
}

Trace between_quantiles(const std::vector<double>& levels, const std::vector<double>& quantiles,
                        const Bins& bins) {
  results::Series x, heights;
  for (std::size_t k = 1; k < quantiles.size(); ++k) {
    const double width = quantiles[k] - quantiles[k - 1];
    if (width <= 0) continue;
    x.insert(x.end(), {quantiles[k - 1], quantiles[k]});
    heights.insert(heights.end(), 2, bins.height_of((levels[k] - levels[k - 1]) / width));
  }
  return {"quantiles", {Style::Mark::line, palette_colour(0)}, {data_of(x), data_of(heights)}};
}

std::vector<double> deviations_at(const std::vector<results::Series>& list, std::size_t step,
                                  double nominal) {
  std::vector<double> deviations;
  for (const results::Series& series : list) {
    if (!series.empty() && std::isfinite(series[step] - nominal)) {
      deviations.push_back(series[step] - nominal);
    }
  }
  return deviations;
}

void draw_distribution(Panel& panel, const results::Result& result,
                       const results::SignalResult& signal, std::size_t step) {
  const double nominal = signal.nominal[step];
  const double mean = signal.mean.empty() ? 0 : signal.mean[step] - nominal;
  const double sigma = signal.sigma[step];
  const std::vector<double> paths = deviations_at(signal.paths, step, nominal);
  const std::vector<double> quantiles = deviations_at(signal.quantiles, step, nominal);

  Bins bins{{mean - 4 * sigma, mean + 4 * sigma},
            std::clamp(static_cast<int>(3 * std::cbrt(paths.size())) | 1, 7, 61)};
  for (const double deviation : paths) bins.range.include({deviation, deviation});
  if (sigma <= 0 || !std::isnormal(bins.width())) {
    panel.remark = "The paths do not differ here";
    return;
  }
  if (!paths.empty()) panel.add(counted_paths(paths, bins));
  if (quantiles.size() == result.quantile_levels.size() && std::ranges::is_sorted(quantiles) &&
      quantiles.size() > 1) {
    panel.add(between_quantiles(result.quantile_levels, quantiles, bins));
  }
  panel.add(normal_law(mean, sigma, bins));
}

}  // namespace

Panel distribution_panel(Sources sources, const std::string& signal, double time) {
  const QString name = QString::fromStdString(signal);
  Panel panel{.title = name + " across paths", .x = {name + " − noise-free"}};
  panel.y.unit = "%";
  panel.y.includes_zero = true;
  for (const Source& source : sources) {
    const results::SignalResult* found = source.signal(signal);
    if (found == nullptr || found->sigma.empty()) continue;
    const std::size_t step = nearest_index(source.result->time, time);
    panel.title += " at " + quantity(source.result->time[step], "s");
    if (sources.size() > 1) panel.title += " in " + source.label;
    panel.x.unit = found->unit;
    draw_distribution(panel, *source.result, *found, step);
    return panel;
  }
  panel.remark = "This signal has no noise statistics";
  return panel;
}

}  // namespace hiss::gui
