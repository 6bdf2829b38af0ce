#include "gui/panels/sketches.hpp"

#include <algorithm>
#include <cmath>

#include "gui/chart/quantity.hpp"

namespace hiss::gui {
namespace {

double square_root(double value) { return std::sqrt(value); }
double percentage(double value) { return 100 * value; }

Curve segment(Range x, double first, double last) {
  return {data_of({x.low, x.high}), data_of({first, last})};
}

/// The line y ~ x^slope across the table, through (x, y).
Curve power_law(const TableView& view, double x, double y, double slope) {
  const Range ends{view.x().front(), view.x().back()};
  return segment(ends, y * std::pow(ends.low / x, slope), y * std::pow(ends.high / x, slope));
}

}  // namespace

void draw_histogram(const Sketch& sketch) {
  const TableView& view = sketch.view;
  Axis axis{QString::fromStdString(view.table().subject), view.x_axis().unit};
  axis.margin = 0.03;
  Panel& panel = sketch.panel(0, axis, "");
  panel.y.includes_zero = true;
  const Curve ends = view.curve("high");
  const Curve counts = view.curve("paths");
  results::Series edges, heights;
  for (std::size_t bin = 0; bin < std::min(ends.size(), counts.size()); ++bin) {
    edges.insert(edges.end(), {view.x()[bin], ends.y(bin)});
    heights.insert(heights.end(), 2, counts.y(bin));
  }
  if (edges.empty() || !std::ranges::is_sorted(edges)) return;
  const Data x = data_of(edges);
  panel.add({"paths" + sketch.suffix,
             {Sketch::Mark::bars, sketch.colour()},
             {x, data_of(heights)},
             {x, data_of(results::Series(edges.size()))}});
  panel.readings.push_back({"paths" + sketch.suffix, "", panel.traces.back().curve});
  if (const Curve nominal = view.curve("nominal");
      nominal.size() > 0 && std::isfinite(nominal.y(0))) {
    panel.add({"noise-free" + sketch.suffix,
               {Sketch::Mark::dashes, sketch.colour().darker(250)},
               segment({nominal.y(0), nominal.y(0)}, 0, 1.05 * std::ranges::max(heights))});
  }
}

/// As an amplitude density, in which data sheets give noise.
void draw_spectrum(const Sketch& sketch) {
  const auto panel_for = [&](std::size_t index, const char* column, const char* part) -> Panel& {
    const std::string power = sketch.view.unit(column);
    Panel& panel = sketch.panel(index, sketch.view.x_axis(true),
                                power.substr(0, power.find('^')) + "/√Hz", part);
    panel.y.logarithmic = true;
    return panel;
  };
  Panel& panel = panel_for(0, "density", "");
  sketch.draw_interval(panel, square_root);
  sketch.draw(panel, "density", {Sketch::Mark::line, sketch.colour()},
              sketch.view.curve("density", square_root));
  if (sketch.companion != nullptr) {
    sketch.draw(panel, "small-signal", {Sketch::Mark::dashes, sketch.colour(1)},
                TableView(*sketch.companion).curve("density", square_root));
  }
  if (const Curve referred = sketch.view.curve("input_density", square_root); referred.size() > 0)
    sketch.draw(panel_for(1, "input_density", ", referred to the input"), "density",
                {Sketch::Mark::line, sketch.colour()}, referred);
}

void draw_jitter(const Sketch& sketch) {
  Panel& panel = sketch.panel(0, sketch.view.x_axis(true), "s");
  panel.y.logarithmic = true;
  const Curve jitter = sketch.view.curve("jitter");
  sketch.draw_interval(panel);
  sketch.draw(panel, "accumulated jitter", {Sketch::Mark::line, sketch.colour()}, jitter);
  if (jitter.size() < 2 || sketch.overlay > 0) return;
  panel.add({"√cycles",
             {Sketch::Mark::dashes},
             power_law(sketch.view, sketch.view.x().front(), jitter.y(0), 0.5)});
}

void draw_phase_noise(const Sketch& sketch) {
  Panel& panel = sketch.panel(0, sketch.view.x_axis(true), "dBc/Hz");
  sketch.draw_interval(panel);
  sketch.draw(panel, "phase noise", {Sketch::Mark::line, sketch.colour()},
              sketch.view.curve("phase_noise"));
}

void draw_probit(const Sketch& sketch) {
  Panel& panel = sketch.panel(0, sketch.view.x_axis(), "%");
  panel.x.margin = 0.02;
  sketch.draw_interval(panel, percentage);
  if (sketch.companion != nullptr) {
    sketch.draw(panel, "probit fit", {Sketch::Mark::line, sketch.colour(1)},
                TableView(*sketch.companion).curve("probability", percentage));
  }
  sketch.draw(panel, "share of paths", {Sketch::Mark::points, sketch.colour()},
              sketch.view.curve("probability", percentage));
}

/// Horizontal bars, the largest on top.
void draw_shares(const Sketch& sketch) {
  const results::Table& table = sketch.view.table();
  const auto column = std::ranges::find(table.columns, "share", &results::Column::name);
  Panel& panel = sketch.panel(0, {"share of the variance", "%"}, "", sketch.suffix);
  if (column == table.columns.end()) return;
  std::vector<std::pair<double, QString>> shares;
  for (std::size_t row = 0; row < table.row_labels.size(); ++row) {
    if (!std::isfinite(column->values[row])) continue;
    shares.emplace_back(100 * column->values[row], QString::fromStdString(table.row_labels[row]));
  }
  std::ranges::stable_sort(shares, std::greater(), &std::pair<double, QString>::first);
  constexpr std::size_t most_bars = 12;
  if (shares.size() > most_bars) {
    double rest = 0;
    for (const auto& share : std::span(shares).subspan(most_bars - 1)) rest += share.first;
    shares[most_bars - 1] = {rest, QString("%1 others").arg(shares.size() - most_bars + 1)};
    shares.resize(most_bars);
  }
  double place = 0;
  for (const auto& [share, name] : shares) {
    const Range bar{std::min(share, 0.0), std::max(share, 0.0)};
    panel.traces.push_back({name,
                            {Sketch::Mark::bars, palette_colour(0)},
                            segment(bar, place + 0.35, place + 0.35),
                            segment(bar, place - 0.35, place - 0.35)});
    panel.y.labels.push_back({place--, name + "   " + quantity_on_grid(share, "%", 100, 0.1)});
  }
}

/// Elements are lines, and mechanisms dashes.
void draw_parts(const Sketch& sketch) {
  Panel& panel = sketch.panel(0, sketch.view.x_axis(true), "%", sketch.suffix);
  panel.y.includes_zero = true;
  std::size_t count = 0;
  for (const results::Column& column : std::span(sketch.view.table().columns).subspan(1)) {
    const bool is_mechanism = column.name.ends_with(" noise");
    sketch.draw(panel, QString::fromStdString(column.name),
                {is_mechanism ? Sketch::Mark::dashes : Sketch::Mark::line, palette_colour(count++)},
                sketch.view.curve(column.name, percentage));
  }
}

void draw_likeliest(const Sketch& sketch) {
  std::size_t count = 0;
  for (const results::Column& column : std::span(sketch.view.table().columns).subspan(1)) {
    if (column.name.ends_with(":nominal")) continue;
    Panel& panel = sketch.panel(count++, sketch.view.x_axis(), column.unit,
                                ": " + QString::fromStdString(column.name) + sketch.suffix);
    sketch.draw(panel, "noise-free", {Sketch::Mark::dashes},
                sketch.view.curve(column.name + ":nominal"));
    sketch.draw(panel, "likeliest path", {Sketch::Mark::line, palette_colour(1)},
                sketch.view.curve(column.name));
  }
}

/// The constant polynomial's coefficient is the mean, and would dwarf the others.
void draw_coefficients(const Sketch& sketch) {
  const auto columns = std::span(sketch.view.table().columns).subspan(1);
  constexpr std::size_t most_named = 7;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    Panel& panel = sketch.panel(std::min<std::size_t>(k, 1), sketch.view.x_axis(), columns[k].unit,
                                (k == 0 ? ": mean" : ": spread") + sketch.suffix);
    const QString name = QString::fromStdString(columns[k].name);
    const Curve curve = sketch.view.curve(columns[k].name);
    if (k <= most_named) {
      sketch.draw(panel, name, {Sketch::Mark::line, palette_colour(k == 0 ? 0 : k - 1)}, curve);
      continue;
    }
    panel.traces.insert(panel.traces.begin(), {name, {Sketch::Mark::faint_line}, curve});
    if (k == most_named + 1) panel.legend.push_back({"others", {Sketch::Mark::faint_line}});
  }
}

void draw_convergence(const Sketch& sketch) {
  const TableView& view = sketch.view;
  const auto methods = std::span(view.table().columns).subspan(1);
  if (methods.empty() || view.x().empty()) return;
  Panel& panel = sketch.panel(0, view.x_axis(true), methods.front().unit, sketch.suffix);
  panel.x.margin = 0.03;
  panel.y.logarithmic = true;
  Range coarsest;  // the errors at the largest step
  for (std::size_t k = 0; k < methods.size(); ++k) {
    const QString name = QString::fromStdString(methods[k].name);
    const Curve errors = view.curve(methods[k].name);
    sketch.draw(panel, name, {Sketch::Mark::line, palette_colour(k)}, errors);
    panel.traces.push_back({name + " points", {Sketch::Mark::points, palette_colour(k)}, errors});
    if (const double error = errors.y(errors.size() - 1); error > 0)
      coarsest.include({error, error});
  }
  if (coarsest.empty()) return;
  const double step = view.x().back();
  panel.add({"slope 1", {Sketch::Mark::dashes}, power_law(view, step, 2 * coarsest.high, 1)});
  panel.add({"slope 2",
             {Sketch::Mark::faint_line, Qt::black},
             power_law(view, step, coarsest.low / 2, 2)});
}

void draw_sweep(const Sketch& sketch) {
  Axis axis = sketch.view.x_axis();
  axis.margin = 0.02;
  const auto draw_marked = [&](Panel& panel, const QString& name, const Curve& curve) {
    sketch.draw(panel, name, {Sketch::Mark::line, sketch.colour()}, curve);
    panel.traces.push_back({name + " points", {Sketch::Mark::points, sketch.colour()}, curve});
  };
  const Curve mean = sketch.view.curve("mean");
  const Curve sigma = sketch.view.curve("std");
  Panel& upper = sketch.panel(0, axis, sketch.view.unit("mean"));
  upper.add({"±1σ",
             {Sketch::Mark::band, sketch.colour()},
             {mean.x, mean.base, nullptr, sigma.base, 1},
             {mean.x, mean.base, nullptr, sigma.base, -1}});
  draw_marked(upper, "mean", mean);
  Panel& lower = sketch.panel(1, axis, sketch.view.unit("std"), ": σ");
  lower.y.includes_zero = true;
  draw_marked(lower, "σ", sigma);
}

void draw_each_column(const Sketch& sketch) {
  const auto columns = std::span(sketch.view.table().columns).subspan(1);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const QString name = QString::fromStdString(columns[k].name);
    Panel& panel = sketch.panel(k, sketch.view.x_axis(), columns[k].unit, ": " + name);
    sketch.draw(panel, name, {Sketch::Mark::line, palette_colour(0)},
                sketch.view.curve(columns[k].name));
  }
}

}  // namespace hiss::gui
