// Turns the options into a selection, refusing what the results cannot show, and exports it.
#include "gui/plot.hpp"

#include <map>

#include <QStringList>
#include <set>

#include "gui/chart/quantity.hpp"
#include "gui/panels/export.hpp"
#include "gui/panels/panels.hpp"
#include "netlist/text.hpp"
#include "results/files/result_file.hpp"

namespace hiss::gui {
namespace {

const std::map<std::string, TimeView> time_views{{"waveform", TimeView::waveform},
                                                 {"deviation", TimeView::deviation},
                                                 {"sigma", TimeView::sigma}};

/// Each name once.
std::string listed(const std::vector<std::string>& names) {
  std::vector<std::string> distinct;
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (seen.insert(name).second) distinct.push_back(name);
  }
  return distinct.empty() ? "none" : netlist::listed(distinct, 20);
}

/// In any case, and with `out` for v(out).
bool is_called(const std::string& name, const std::string& wanted) {
  const QString text = QString::fromStdString(wanted).remove(' ').toLower();
  const QString own = QString::fromStdString(name).remove(' ').toLower();
  return own == text || own == "v(" + text + ")";
}

std::string view_name(std::string kind) {
  std::ranges::replace(kind, '_', '-');
  return kind;
}

void select_tables(Sources sources, const std::string& view, const PlotOptions& options,
                   Selection& selection) {
  std::vector<std::string> views, subjects;
  if (!signal_names(sources).empty()) views = {"waveform", "deviation", "sigma", "distribution"};
  const std::size_t before = selection.tables.size();
  for (const TableKey& key : table_keys(sources)) {
    views.push_back(view_name(key.kind));
    if (views.back() != view_name(view)) continue;
    subjects.push_back(key.subject);
    const auto names_it = [&](const std::string& wanted) { return is_called(key.subject, wanted); };
    if (options.signals.empty() || std::ranges::any_of(options.signals, names_it)) {
      selection.tables.push_back(key);
    }
  }
  if (subjects.empty()) {
    throw UsageError("the result has no view '" + view + "'; it has " + listed(views));
  }
  if (selection.tables.size() == before) {
    throw UsageError("the view '" + view + "' exists only for " + listed(subjects));
  }
}

void select_signals(Sources sources, const PlotOptions& options, Selection& selection) {
  const bool needs_signals = !selection.views.empty() || selection.distribution_at;
  const std::vector<std::string> names =
      needs_signals ? signal_names(sources) : std::vector<std::string>();
  std::vector<std::string> known = names;
  for (const TableKey& key : selection.tables) known.push_back(key.subject);
  for (const std::string& wanted : options.signals) {
    const auto is_it = [&](const std::string& name) { return is_called(name, wanted); };
    if (std::ranges::none_of(known, is_it)) {
      throw UsageError("there is no '" + wanted + "' to draw; there is " + listed(known));
    }
    const auto found = std::ranges::find_if(names, is_it);
    if (found != names.end() && std::ranges::count(selection.signals, *found) == 0) {
      selection.signals.push_back(*found);
    }
  }
  if (!needs_signals) return;
  if (options.signals.empty()) selection.signals = default_signals(sources);
  if (selection.signals.empty()) throw UsageError("there is no signal to draw against time");
}

void require_band(Sources sources, const Band& band) {
  if (band.kind == Band::Kind::sigma) return;
  std::vector<std::string> stored;
  for (const Band& other : quantile_bands(sources)) {
    if (other.label() == band.label()) return;
    stored.push_back(other.label().section(' ', 0, 0).toStdString());
  }
  throw UsageError("the result has no quantiles for this band; it has " + listed(stored));
}

double distribution_time(Sources sources, std::optional<double> at) {
  Range run;
  for (const Source& source : sources) {
    const results::Series& time = source.result->time;
    if (!time.empty()) run.include({time.front(), time.back()});
  }
  if (at && !run.empty() && (*at < run.low || *at > run.high * (1 + 1e-9))) {
    throw UsageError("--at lies outside the run, which ends at " +
                     quantity(run.high, "s").toStdString());
  }
  return at.value_or(run.high);
}

Selection selection_for(Sources sources, const PlotOptions& options) {
  Selection selection{.layers = options.layers, .band = options.band, .together = options.together};
  std::vector<std::string> views = options.views;
  if (views.empty() && signal_names(sources).empty() && !table_keys(sources).empty()) {
    const TableKey first = table_keys(sources).front();
    if (options.signals.empty()) selection.tables = {first};
    if (!options.signals.empty()) views = {first.kind};
  } else if (views.empty()) {
    views = {"waveform", "deviation"};
  }
  if (options.at) views.emplace_back("distribution");
  for (const std::string& view : views) {
    if (time_views.contains(view)) {
      selection.views.push_back(time_views.at(view));
    } else if (view == "distribution") {
      selection.distribution_at = distribution_time(sources, options.at);
    } else {
      select_tables(sources, view, options, selection);
    }
  }
  select_signals(sources, options, selection);
  require_band(sources, options.band);
  return selection;
}

void zoom_first_axis(Canvas& canvas, const PlotOptions& options) {
  if (!options.from && !options.to) return;
  const Pane& pane = *canvas.panes().front();
  const Range whole = pane.x_scale().range();
  const Range range{std::max(options.from.value_or(whole.low), whole.low),
                    std::min(options.to.value_or(whole.high), whole.high)};
  if (range.span() <= 0) {
    const std::string& unit = pane.panel().x.unit;
    throw UsageError(("--from and --to leave nothing of the range from " +
                      quantity(whole.low, unit) + " to " + quantity(whole.high, unit))
                         .toStdString());
  }
  canvas.zoom(pane, range);
}

}  // namespace

std::vector<std::string> plot(const PlotOptions& options) {
  std::vector<std::string> notes;
  std::vector<Source> sources;
  for (const std::filesystem::path& file : options.results) {
    const auto& settings = sources.emplace_back(load_source(file)).result->settings;
    if (settings.contains("note")) notes.push_back(file.string() + ": " + settings.at("note"));
    for (const QString& line : sources.back().warnings())
      notes.push_back("the run of " + file.string() + " said: " + line.toStdString());
  }
  label_sources(sources);
  const Selection selection = selection_for(sources, options);
  if (options.signals.empty() && !selection.signals.empty() &&
      selection.signals.size() < signal_names(sources).size()) {
    notes.push_back("drew " + listed(selection.signals) + "; --signal chooses others");
  }

  Figure figure = make_figure(sources, selection);
  if (figure.panels.empty()) throw UsageError("there is nothing to draw");
  if (options.title) figure.title = QString::fromStdString(*options.title);
  const int panels = static_cast<int>(figure.panels.size());
  Canvas canvas;
  canvas.resize(options.size.value_or(QSize(1000, std::max(500, 160 + 220 * panels))));
  canvas.set_figure(std::move(figure));
  zoom_first_axis(canvas, options);

  for (const std::filesystem::path& file : options.outputs) {
    if (results::format_of(file) != results::FileFormat::csv) {
      export_picture(canvas, file, options.magnification);
      continue;
    }
    const Source& source = export_csv(sources, selection, canvas.zoom_of(time_axis), file);
    if (sources.size() > 1)
      notes.push_back(file.string() + " holds only " + source.label.toStdString());
  }
  return notes;
}

}  // namespace hiss::gui
