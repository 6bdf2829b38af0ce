// Signals against time: the waveform, its deviation from the noise-free run, and sigma.
#include <algorithm>

#include <QStringList>

#include "gui/panels/panels.hpp"

namespace hiss::gui {
namespace {

using Mark = Style::Mark;

/// One signal of one result.
struct Member {
  const Source& source;
  const results::SignalResult& signal;
  QString suffix;  ///< names the source, if there are several

  [[nodiscard]] QString label(const QString& part = "") const {
    return QString::fromStdString(signal.name) + part + suffix;
  }
  [[nodiscard]] bool has_noise() const { return !signal.sigma.empty() || !signal.paths.empty(); }
  [[nodiscard]] Curve curve(const results::Series& series, Data reference = nullptr) const {
    return {source.share(source.result->time), source.share(series), std::move(reference)};
  }
};

struct LayerColours {
  QColor nominal, mean, paths;
};

/// Nothing if the result lacks the statistics for it.
std::optional<Trace> band_trace(const Member& member, const Band& band, const Data& reference) {
  const results::SignalResult& signal = member.signal;
  Trace trace;
  if (band.kind == Band::Kind::sigma) {
    if (signal.sigma.empty()) return std::nullopt;
    trace.curve = member.curve(signal.mean.empty() ? signal.nominal : signal.mean, reference);
    trace.curve.spread = member.source.share(signal.sigma);
    trace.lower = trace.curve;
    trace.curve.weight = band.level;
    trace.lower.weight = -band.level;
    return trace;
  }
  const auto indices = enclosing_quantiles(*member.source.result, band.level);
  if (!indices || indices->second >= signal.quantiles.size()) return std::nullopt;
  trace.lower = member.curve(signal.quantiles[indices->first], reference);
  trace.curve = member.curve(signal.quantiles[indices->second], reference);
  return trace;
}

/// The layers of one member. In the legend they have their own colours if it is alone.
void add_layers(Panel& panel, const Member& member, const Selection& selection, TimeView view,
                const LayerColours& colours, bool alone) {
  const results::SignalResult& signal = member.signal;
  const Data reference =
      view == TimeView::deviation ? member.source.share(signal.nominal) : nullptr;
  const auto add = [&](const QString& layer, Style style, const Curve& curve, Curve lower = {}) {
    panel.traces.push_back({member.label(' ' + layer), style, curve, std::move(lower)});
    if (std::ranges::count(panel.legend, layer, &LegendEntry::label) > 0) return;
    panel.legend.push_back({layer, {style.mark, alone ? style.colour : neutral_colour}});
  };

  const Layers& layers = selection.layers;
  if (layers.band && member.has_noise()) {
    if (const auto band = band_trace(member, selection.band, reference)) {
      add(selection.band.label(), {Mark::band, colours.mean}, band->curve, band->lower);
    } else {
      panel.title += QString(" (%1 has no such band)").arg(member.source.label);
    }
  }
  if (layers.paths) {
    for (const results::Series& path : signal.paths) {
      add("sample paths", {Mark::faint_line, colours.paths}, member.curve(path, reference));
    }
  }
  if (layers.mean && !signal.mean.empty()) {
    add("mean", {Mark::line, colours.mean}, member.curve(signal.mean, reference));
  }
  if (layers.nominal) {
    add("noise-free", {Mark::dashes, colours.nominal}, member.curve(signal.nominal, reference));
  }
}

void add_readings(Panel& panel, const Member& member) {
  const results::SignalResult& signal = member.signal;
  const auto add = [&](const QString& what, Curve curve) {
    if (curve.size() == 0) return;
    panel.readings.push_back({member.label(what), signal.unit, std::move(curve)});
  };
  add(member.has_noise() ? " noise-free" : "", member.curve(signal.nominal));
  add(" mean − noise-free", member.curve(signal.mean, member.source.share(signal.nominal)));
  add(" σ", member.curve(signal.sigma));
}

Panel time_panel(const std::vector<Member>& members, const Selection& selection, TimeView view) {
  Panel panel{.x = {time_axis, "s"}, .signal = members.front().signal.name};
  panel.y.unit = members.front().signal.unit;
  panel.y.includes_zero = view != TimeView::waveform;
  QStringList names;
  for (const Member& member : members) names << QString::fromStdString(member.signal.name);
  names.removeDuplicates();
  panel.title = (view == TimeView::sigma ? "σ of " : "") + names.join(", ") +
                (view == TimeView::deviation ? " − noise-free" : "");

  const auto is_drawn = [&](const Member& member) {
    return view == TimeView::waveform || member.has_noise();
  };
  const bool alone = std::ranges::count_if(members, is_drawn) == 1;
  std::vector<LegendEntry> colour_key;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Member& member = members[k];
    const QColor colour = palette_colour(k);
    const Style plain{Mark::line, colour};
    add_readings(panel, member);
    if (!is_drawn(member)) continue;
    if (!alone) colour_key.push_back({member.label(), plain});
    if (view == TimeView::sigma) {
      panel.traces.push_back({member.label(" σ"), plain, member.curve(member.signal.sigma)});
    } else if (!member.has_noise()) {
      panel.traces.push_back({member.label(), plain, member.curve(member.signal.nominal)});
    } else {
      const LayerColours colours = alone ? LayerColours{Qt::black, colour, palette_colour(1)}
                                         : LayerColours{colour.darker(170), colour, colour};
      add_layers(panel, member, selection, view, colours, alone);
    }
  }
  std::ranges::reverse(panel.legend);
  panel.legend.insert(panel.legend.begin(), colour_key.begin(), colour_key.end());
  if (panel.traces.empty()) {
    const bool has_noise = std::ranges::any_of(members, &Member::has_noise);
    panel.remark = has_noise ? "No layer is switched on" : "This signal has no noise statistics";
  }
  return panel;
}

/// The members that share each panel.
std::vector<std::vector<Member>> member_groups(Sources sources, const Selection& selection) {
  std::vector<std::vector<Member>> groups;
  for (const std::string& name : selection.signals) {
    for (const Source& source : sources) {
      const results::SignalResult* signal = source.signal(name);
      if (signal == nullptr) continue;
      auto group = std::ranges::find_if(groups, [&](const std::vector<Member>& members) {
        const results::SignalResult& first = members.front().signal;
        return selection.together ? first.unit == signal->unit : first.name == name;
      });
      if (group == groups.end()) group = groups.emplace(group);
      const QString suffix = sources.size() > 1 ? " in " + source.label : "";
      group->push_back({source, *signal, suffix});
    }
  }
  return groups;
}

}  // namespace

std::vector<Panel> signal_panels(Sources sources, const Selection& selection) {
  const bool shows_waveform = std::ranges::count(selection.views, TimeView::waveform) > 0;
  std::vector<Panel> panels;
  for (const std::vector<Member>& members : member_groups(sources, selection)) {
    const bool has_noise = std::ranges::any_of(members, &Member::has_noise);
    for (const TimeView view : selection.views) {
      if (view != TimeView::waveform && !has_noise && shows_waveform) continue;
      panels.push_back(time_panel(members, selection, view));
    }
  }
  return panels;
}

}  // namespace hiss::gui
