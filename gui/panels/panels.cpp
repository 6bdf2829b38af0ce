// Puts a figure together, under a heading that says which run it shows.
#include "gui/panels/panels.hpp"

#include <QStringList>

#include "gui/chart/quantity.hpp"

namespace hiss::gui {
namespace {

QString run_description(const results::Result& result) {
  const auto setting = [&](const std::string& key) {
    const auto found = result.settings.find(key);
    return found == result.settings.end() ? QString() : QString::fromStdString(found->second);
  };
  QStringList parts;
  if (setting("paths").toLongLong() > 0) parts << setting("paths") + " paths";
  if (!parts.isEmpty() && !setting("seed").isEmpty()) parts << "seed " + setting("seed");
  if (!setting("method").isEmpty()) parts << setting("method");
  if (const double fmax = setting("fmax").toDouble(); fmax > 0) {
    parts << "noise up to " + quantity(fmax, "Hz", 3);
  }
  if (const QString scale = setting("noise_scale"); !scale.isEmpty() && scale.toDouble() != 1) {
    parts << "noise × " + scale;
  }
  return parts.join(", ");
}

}  // namespace

Figure make_figure(Sources sources, const Selection& selection) {
  Figure figure;
  if (sources.empty()) return figure;
  const Source& first = sources.front();
  figure.title = QString::fromStdString(first.result->title).simplified();
  figure.subtitle = run_description(*first.result);
  if (const qsizetype count = first.warnings().size(); count > 0)
    figure.subtitle.prepend(QString("%1 warning%2; ").arg(count).arg(count > 1 ? "s" : ""));
  if (sources.size() > 1 && !figure.subtitle.isEmpty()) figure.subtitle.prepend(first.label + ": ");

  figure.panels = signal_panels(sources, selection);
  if (selection.distribution_at) {
    for (const std::string& signal : selection.signals) {
      figure.panels.push_back(distribution_panel(sources, signal, *selection.distribution_at));
    }
  }
  for (const TableKey& key : selection.tables) {
    for (Panel& panel : table_panels(sources, key)) figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace hiss::gui
