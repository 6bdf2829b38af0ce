// What is to be drawn, in physical units. It knows neither results nor widgets.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <QColor>
#include <QString>

#include "gui/chart/curve.hpp"
#include "gui/chart/scale.hpp"

namespace hiss::gui {

/// Okabe and Ito's colours, which stay apart under every common colour blindness.
inline QColor palette_colour(std::size_t index) {
  constexpr std::array<QRgb, 7> colours{0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                        0xE69F00, 0x56B4E9, 0x000000};
  return colours[index % colours.size()];
}

inline constexpr QColor neutral_colour(0x60, 0x60, 0x60);

struct Style {
  enum class Mark { line, dashes, faint_line, points, band, bars };

  Mark mark = Mark::line;
  QColor colour = neutral_colour;

  [[nodiscard]] bool is_filled() const { return mark == Mark::band || mark == Mark::bars; }
};

struct Trace {
  QString name;
  Style style;
  Curve curve;
  Curve lower;  ///< of a filled style, whose upper edge is `curve`
};

struct LegendEntry {
  QString label;
  Style style;
};

/// What the cursors read.
struct Reading {
  QString label;
  std::string unit;
  Curve curve;
};

struct Axis {
  QString title;  ///< panels whose horizontal axes have one title share their zoom and cursors
  std::string unit;
  bool logarithmic = false;
  bool includes_zero = false;
  double margin = 0;         ///< beyond the data on either side, as a share of their span
  std::vector<Tick> labels;  ///< names in the place of numbers
};

struct Panel {
  QString title;
  Axis x, y{.margin = 0.06};
  std::vector<Trace> traces;  ///< from back to front
  std::vector<LegendEntry> legend;
  std::vector<Reading> readings;
  QString remark;      ///< written across the panel, to say why it is empty
  std::string signal;  ///< the first one, if the panel shows signals against time

  /// Adds a trace and its entry in the legend.
  void add(Trace trace) {
    legend.push_back({trace.name, trace.style});
    traces.push_back(std::move(trace));
  }
};

struct Figure {
  QString title, subtitle;
  std::vector<Panel> panels;
  QString remark;  ///< shown if there is no panel
};

inline const QString time_axis = "time";

}  // namespace hiss::gui
