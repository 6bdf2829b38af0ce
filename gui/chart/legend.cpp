// Lays out and paints the heading of a pane.
#include "gui/chart/legend.hpp"

#include <QFontMetricsF>
#include <QPainter>

namespace hiss::gui {
namespace {

constexpr double legend_row = 18;
constexpr double sample_width = 22;
constexpr double sample_gap = 5;
constexpr double entry_gap = 14;

QColor translucent(QColor colour, float opacity) {
  colour.setAlphaF(opacity);
  return colour;
}

void paint_sample(QPainter& painter, const Style& style, const QRectF& box) {
  const QPointF middle(box.left() + sample_width / 2, box.center().y());
  const QPointF half(sample_width / 2, 0);
  if (style.is_filled()) {
    painter.fillRect(QRectF(middle - half, middle + half).adjusted(0, -5, 0, 5), brush_of(style));
  } else if (style.mark == Style::Mark::points) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(brush_of(style));
    painter.drawEllipse(middle, 3.5, 3.5);
  } else {
    QPen pen = pen_of(style);
    pen.setWidthF(std::max(pen.widthF(), 1.4));
    painter.setPen(pen);
    painter.drawLine(middle - half, middle + half);
  }
}

}  // namespace

QFont chart_font(bool bold, int pixels) {
  QFont font;
  font.setPixelSize(pixels);
  font.setBold(bold);
  return font;
}

QPen pen_of(const Style& style) {
  switch (style.mark) {
    case Style::Mark::line: return {style.colour, 1.8, Qt::SolidLine, Qt::RoundCap};
    case Style::Mark::dashes: return {style.colour, 1.4, Qt::DashLine, Qt::FlatCap};
    case Style::Mark::faint_line:
      return {translucent(style.colour, 0.45F), 1, Qt::SolidLine, Qt::FlatCap};
    default: return Qt::NoPen;
  }
}

QBrush brush_of(const Style& style) {
  if (!style.is_filled()) return style.colour;
  return translucent(style.colour, style.mark == Style::Mark::band ? 0.25F : 0.6F);
}

Legend::Legend(const Panel& panel, double width) {
  const QFontMetricsF bold(chart_font(true));
  const QFontMetricsF plain(chart_font());
  title_ = bold.elidedText(panel.title.simplified(), Qt::ElideMiddle, width);

  QPointF next;
  for (LegendEntry entry : panel.legend) {
    constexpr double sample = sample_width + sample_gap;
    entry.label = plain.elidedText(entry.label.simplified(), Qt::ElideMiddle, width - sample);
    const QSizeF size(sample + plain.horizontalAdvance(entry.label), legend_row);
    if (next.x() > 0 && next.x() + size.width() > width) next = {0, next.y() + legend_row};
    entries_.push_back({entry, {next, size}});
    next.rx() += size.width() + entry_gap;
  }
  const double spare = width - (next.x() - entry_gap);
  const bool fits_beside = next.y() == 0 && spare > bold.horizontalAdvance(title_) + entry_gap;
  for (Placed& placed : entries_) {
    placed.box.translate(fits_beside ? QPointF(spare, 0) : QPointF(0, legend_row));
  }
}

double Legend::height() const {
  return entries_.empty() ? legend_row : entries_.back().box.bottom();
}

void Legend::paint(QPainter& painter, QPointF origin) const {
  constexpr int flags = Qt::AlignVCenter | Qt::TextDontClip;
  painter.setFont(chart_font(true));
  painter.setPen(Qt::black);
  painter.drawText(QRectF(origin, QSizeF(1, legend_row)), flags, title_);
  painter.setFont(chart_font());
  for (const auto& [entry, place] : entries_) {
    const QRectF box = place.translated(origin);
    paint_sample(painter, entry.style, box);
    painter.setPen(Qt::black);
    painter.drawText(box.adjusted(sample_width + sample_gap, 0, 0, 0), flags, entry.label);
  }
}

}  // namespace hiss::gui
