// The heading of a pane, and the pens that it shares with the traces. It is painted as plain text:
// the titles and legends of Qt Charts would read a signal's name as markup.
#pragma once

#include <vector>

#include <QBrush>
#include <QFont>
#include <QPen>
#include <QRectF>

#include "gui/chart/figure.hpp"

class QPainter;

namespace hiss::gui {

/// Sized in pixels, so that every kind of export is laid out as the screen is.
QFont chart_font(bool bold = false, int pixels = 12);

QPen pen_of(const Style& style);
QBrush brush_of(const Style& style);

/// A title on the left, and entries that stand on the right or else flow into rows below it.
class Legend {
 public:
  Legend() = default;
  Legend(const Panel& panel, double width);

  [[nodiscard]] double height() const;
  void paint(QPainter& painter, QPointF origin) const;

 private:
  struct Placed {
    LegendEntry entry;
    QRectF box;
  };

  QString title_;
  std::vector<Placed> entries_;
};

}  // namespace hiss::gui
