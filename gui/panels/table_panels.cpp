// A panel for each kind of table. docs/formats.md lists the kinds and their columns.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "gui/chart/quantity.hpp"
#include "gui/panels/panels.hpp"
#include "gui/panels/table_view.hpp"

namespace hiss::gui {
namespace {

/// One source's table, being drawn into panels that it may share with the tables of others.
struct Sketch {
  using Mark = Style::Mark;

  std::vector<Panel>& panels;
  std::size_t first_panel;
  TableView view;
  const results::Table* companion;
  std::size_t overlay;  ///< how many tables are in these panels already
  QString suffix;       ///< names the source, if there are several

  [[nodiscard]] QColor colour(std::size_t k = 0) const { return palette_colour(2 * overlay + k); }

  [[nodiscard]] Panel& panel(std::size_t index, Axis x, std::string y_unit,
                             const QString& part = "") const {
    if (first_panel + index == panels.size()) {
      const results::Table& table = view.table();
      panels.push_back({table_title({table.kind, table.subject}) + part, std::move(x)});
      panels.back().y.unit = std::move(y_unit);
    }
    return panels[first_panel + index];
  }

  void draw(Panel& target, const QString& name, Style style, const Curve& curve) const {
    if (curve.size() == 0) return;
    target.add({name + suffix, style, curve});
    target.readings.push_back({name + suffix, target.y.unit, curve});
  }

  void draw_interval(Panel& target, double (*transform)(double) = nullptr) const {
    if (view.curve("low").size() == 0) return;
    target.add({"95% interval",
                {Mark::band, colour()},
                view.curve("high", transform),
                view.curve("low", transform)});
  }
};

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
  const std::string power = sketch.view.unit("density");
  Panel& panel =
      sketch.panel(0, sketch.view.x_axis(true), power.substr(0, power.find('^')) + "/√Hz");
  panel.y.logarithmic = true;
  sketch.draw_interval(panel, square_root);
  sketch.draw(panel, "density", {Sketch::Mark::line, sketch.colour()},
              sketch.view.curve("density", square_root));
  if (sketch.companion == nullptr) return;
  sketch.draw(panel, "small-signal", {Sketch::Mark::dashes, sketch.colour(1)},
              TableView(*sketch.companion).curve("density", square_root));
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

struct TableKind {
  std::string_view name;
  const char* title;
  void (*draw)(const Sketch&);
  bool overlays = false;       ///< several sources share its panels
  std::string_view companion;  ///< the kind of table that is laid over it
};

constexpr std::array table_kinds{
    TableKind{"histogram", "Histogram", draw_histogram, true},
    TableKind{"spectrum", "Noise spectrum", draw_spectrum, true, "small_signal"},
    TableKind{"small_signal", "Small-signal noise", draw_spectrum, true},
    TableKind{"jitter", "Jitter", draw_jitter, true},
    TableKind{"phase_noise", "Phase noise", draw_phase_noise, true},
    TableKind{"probit", "Probability", draw_probit, true, "probit_fit"},
    TableKind{"sweep", "Sweep", draw_sweep, true},
    TableKind{"contributions", "Noise contributions", draw_shares},
    TableKind{"sobol", "Sobol indices", draw_shares},
    TableKind{"coefficients", "Chaos coefficients", draw_coefficients},
    TableKind{"convergence", "Convergence", draw_convergence},
    TableKind{"values", "Values by path", draw_each_column},
};

TableKind kind_named(const std::string& name) {
  const auto found = std::ranges::find(table_kinds, name, &TableKind::name);
  return found != table_kinds.end() ? *found : TableKind{name, name.c_str(), draw_each_column};
}

bool is_laid_over_another(const results::Result& result, const results::Table& table) {
  return std::ranges::any_of(table_kinds, [&](const TableKind& kind) {
    return kind.companion == table.kind &&
           find_table(result, {std::string(kind.name), table.subject}) != nullptr;
  });
}

}  // namespace

std::vector<Panel> table_panels(Sources sources, const TableKey& key) {
  const TableKind kind = kind_named(key.kind);
  std::vector<Panel> panels;
  std::size_t drawn = 0;
  for (const Source& source : sources) {
    const results::Table* table = find_table(*source.result, key);
    if (table == nullptr) continue;
    kind.draw({panels, kind.overlays ? 0 : panels.size(), TableView(*table),
               find_table(*source.result, {std::string(kind.companion), key.subject}), drawn++,
               sources.size() > 1 ? " in " + source.label : ""});
  }
  for (Panel& panel : panels) {
    if (panel.traces.empty()) panel.remark = "The table is empty";
  }
  return panels;
}

std::vector<TableKey> table_keys(Sources sources) {
  std::vector<TableKey> keys;
  for (const Source& source : sources) {
    for (const results::Table& table : source.result->tables) {
      TableKey key{table.kind, table.subject};
      if (std::ranges::count(keys, key) > 0 || is_laid_over_another(*source.result, table))
        continue;
      keys.push_back(std::move(key));
    }
  }
  return keys;
}

QString table_title(const TableKey& key) {
  const QString title = kind_named(key.kind).title;
  return key.subject.empty() ? title : title + " of " + QString::fromStdString(key.subject);
}

}  // namespace hiss::gui
