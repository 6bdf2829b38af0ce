// How each kind of table is drawn. docs/formats.md lists the kinds and their columns.
#pragma once

#include "gui/panels/panels.hpp"
#include "gui/panels/table_view.hpp"

namespace hiss::gui {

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

void draw_histogram(const Sketch& sketch);
void draw_spectrum(const Sketch& sketch);
void draw_jitter(const Sketch& sketch);
void draw_phase_noise(const Sketch& sketch);
void draw_probit(const Sketch& sketch);
void draw_shares(const Sketch& sketch);
void draw_parts(const Sketch& sketch);
void draw_likeliest(const Sketch& sketch);
void draw_coefficients(const Sketch& sketch);
void draw_convergence(const Sketch& sketch);
void draw_sweep(const Sketch& sketch);
void draw_each_column(const Sketch& sketch);

}  // namespace hiss::gui
