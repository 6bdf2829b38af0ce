// Stacks the panes with their plot areas aligned, and keeps their zoom and cursors.
#include "gui/chart/canvas.hpp"

#include <QFontMetricsF>
#include <QPainter>

namespace hiss::gui {
namespace {

// In pixels.
constexpr double heading_row = 30;
constexpr double least_pane_height = 130;
constexpr double label_margin = 20;
constexpr double x_title_room = 16;

template <typename Value>
std::optional<Value> entry_of(const std::map<QString, Value>& map, const QString& key) {
  const auto found = map.find(key);
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

void Canvas::set_figure(Figure figure) {
  setItemIndexMethod(NoIndex);
  clear();
  panes_.clear();
  title_ = figure.title;
  subtitle_ = figure.subtitle;
  remark_ = figure.remark;
  for (Panel& panel : figure.panels) {
    panes_.push_back(new Pane(std::move(panel)));
    addItem(panes_.back());
  }
  // A new run may end before the zoomed range begins.
  std::erase_if(x_zooms_, [&](const auto& zoom) {
    const Range whole = whole_x(zoom.first);
    return !whole.empty() && (zoom.second.low >= whole.high || zoom.second.high <= whole.low);
  });
  redraw();
}

void Canvas::resize(QSizeF size) {
  if (std::exchange(size_, size) != size) redraw();
}

Range Canvas::whole_x(const QString& axis) const {
  Range whole;
  for (const Pane* pane : panes_) {
    if (pane->panel().x.title == axis) whole.include(pane->whole_x());
  }
  return whole;
}

void Canvas::redraw() {
  if (size_.isEmpty()) return;
  const auto ends_its_axis = [&](std::size_t k) {
    return k + 1 == panes_.size() || panes_[k + 1]->panel().x.title != panes_[k]->panel().x.title;
  };
  double top = title_.isEmpty() && subtitle_.isEmpty() ? 0 : heading_row;
  double room = size_.height() - top;
  for (std::size_t k = 0; k < panes_.size(); ++k) room -= ends_its_axis(k) ? x_title_room : 0;
  const double height =
      std::max(std::floor(room / std::max<double>(panes_.size(), 1)), least_pane_height);

  double left = 0;
  for (Pane* pane : panes_) {
    const QString& axis = pane->panel().x.title;
    pane->set_ranges(zoom_of(axis).value_or(whole_x(axis)),
                     entry_of(y_zooms_, pane->panel().title));
    left = std::max(left, pane->label_width(height + x_title_room));
    left = std::max(left, pane->label_width(height));
  }
  // In coarse steps, so that the panes do not shift with every turn of the wheel.
  left = 16 * std::ceil(left / 16) + label_margin;
  for (std::size_t k = 0; k < panes_.size(); ++k) {
    const QRectF box(0, top, size_.width(), height + (ends_its_axis(k) ? x_title_room : 0));
    panes_[k]->draw(box, left, ends_its_axis(k));
    top = box.bottom();
  }
  setSceneRect(0, 0, size_.width(), std::max(top, size_.height()));
  update();
}

Pane* Canvas::pane_at(QPointF point) const {
  const auto found = std::ranges::find_if(
      panes_, [&](const Pane* pane) { return pane->geometry().contains(point); });
  return found == panes_.end() ? nullptr : *found;
}

void Canvas::zoom(const Pane& pane, std::optional<Range> x, std::optional<Range> y) {
  const Axis& axis = pane.panel().x;
  if (x) {
    const Scale whole(whole_x(axis.title), axis.logarithmic);
    const double low = whole.fraction_of(x->low);
    const double high = whole.fraction_of(x->high);
    if (high - low >= 1) {
      x_zooms_.erase(axis.title);
    } else if (low < 0 || high > 1) {
      x_zooms_[axis.title] =
          low < 0 ? whole.between(0, high - low) : whole.between(1 - high + low, 1);
    } else {
      x_zooms_[axis.title] = *x;
    }
  }
  if (y) y_zooms_[pane.panel().title] = *y;
  redraw();
}

void Canvas::fit() {
  if (x_zooms_.empty() && y_zooms_.empty()) return;
  x_zooms_.clear();
  y_zooms_.clear();
  redraw();
}

std::optional<Range> Canvas::zoom_of(const QString& axis) const { return entry_of(x_zooms_, axis); }

Cursors Canvas::cursors(const QString& axis) const {
  return entry_of(cursors_, axis).value_or(Cursors());
}

void Canvas::set_cursor(const Pane& pane, std::size_t which, double position) {
  const Panel& panel = pane.panel();
  if (panel.x.title == time_axis && !panel.readings.empty()) {
    const results::Series& steps = *panel.readings.front().curve.x;
    if (position <= steps.back()) position = steps[nearest_index(steps, position)];
  }
  cursors_[panel.x.title].at(which) = position;
  update();
  on_cursors_moved();
}

void Canvas::clear_cursors() {
  cursors_.clear();
  update();
  on_cursors_moved();
}

void Canvas::reset() {
  x_zooms_.clear();
  y_zooms_.clear();
  cursors_.clear();
}

void Canvas::drawBackground(QPainter* painter, const QRectF& exposed) {
  painter->fillRect(exposed, Qt::white);
}

void Canvas::drawForeground(QPainter* painter, const QRectF& /*exposed*/) {
  painter->save();
  QRectF row(12, 0, size_.width() - 24, heading_row);
  const QFontMetricsF plain(chart_font());
  const QString subtitle =
      plain.elidedText(subtitle_.simplified(), Qt::ElideRight, 0.6 * row.width());
  painter->setFont(chart_font());
  painter->setPen(neutral_colour);
  painter->drawText(row, Qt::AlignRight | Qt::AlignVCenter, subtitle);
  if (panes_.empty()) {
    painter->drawText(sceneRect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                      remark_);
  }

  row.setWidth(row.width() - plain.horizontalAdvance(subtitle) - 16);
  const QFont heading = chart_font(true, 14);
  painter->setFont(heading);
  painter->setPen(Qt::black);
  painter->drawText(row, Qt::AlignVCenter,
                    QFontMetricsF(heading).elidedText(title_, Qt::ElideRight, row.width()));
  for (const Pane* pane : panes_) pane->paint_annotations(*painter, cursors(pane->panel().x.title));
  painter->restore();
}

}  // namespace hiss::gui
