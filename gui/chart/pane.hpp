// One panel as a chart. Its series and axes hold fractions of the two scales.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include <QChart>

#include "gui/chart/figure.hpp"
#include "gui/chart/legend.hpp"
#include "gui/chart/reduction.hpp"

class QCategoryAxis;
class QXYSeries;

namespace hiss::gui {

/// The positions of cursors A and B on a horizontal axis.
using Cursors = std::array<std::optional<double>, 2>;

class Pane : public QChart {
 public:
  explicit Pane(Panel panel);

  [[nodiscard]] const Panel& panel() const { return panel_; }
  [[nodiscard]] const Scale& x_scale() const { return x_; }
  [[nodiscard]] const Scale& y_scale() const { return y_; }
  /// The plot area in the scene.
  [[nodiscard]] QRectF area() const { return area_.translated(pos()); }
  /// The horizontal range that shows all of the data.
  [[nodiscard]] Range whole_x() const;

  /// Without a vertical range, the pane fits what is visible.
  void set_ranges(Range x, std::optional<Range> y);
  /// The room that the labels of the vertical axis need, in a pane of this height.
  [[nodiscard]] double label_width(double height) const;
  /// Places the pane, with its plot area `left` from its edge, and reduces the traces to its width.
  void draw(const QRectF& box, double left, bool with_x_title);

  /// Painted over the chart, in the coordinates of the scene.
  void paint_annotations(QPainter& painter, const Cursors& cursors) const;

 private:
  struct Outline {
    Reducer reducer;
    Keep keep;
    Style style;
    QXYSeries* series;
  };

  void add_series(const Trace& trace);
  void draw_outline(const Outline& outline);
  [[nodiscard]] std::vector<Tick> x_ticks() const;
  [[nodiscard]] std::vector<Tick> y_ticks(double height) const;

  Panel panel_;
  std::vector<Outline> outlines_;
  QCategoryAxis* x_axis_;
  QCategoryAxis* y_axis_;
  Scale x_, y_;
  Legend legend_;
  QRectF area_;
  bool with_x_title_ = false;
};

}  // namespace hiss::gui
