// docs/viewer.md has the table of gestures.
#include "gui/window/canvas_view.hpp"

#include <QMouseEvent>
#include <QRubberBand>

namespace hiss::gui {
namespace {

// In pixels.
constexpr int click_slack = 4;
constexpr int flattest_box = 12;  // a flatter one zooms only horizontally

Range zoomed_about(const Scale& scale, double fraction, double factor) {
  return scale.between(fraction * (1 - factor), fraction + (1 - fraction) * factor);
}

Range between_either(const Scale& scale, double one, double other) {
  return scale.between(std::clamp(std::min(one, other), 0.0, 1.0),
                       std::clamp(std::max(one, other), 0.0, 1.0));
}

}  // namespace

CanvasView::CanvasView()
    : canvas_(new Canvas), box_(new QRubberBand(QRubberBand::Rectangle, viewport())) {
  canvas_->setParent(this);
  setScene(canvas_);
  setRenderHint(QPainter::Antialiasing);
  setViewportUpdateMode(FullViewportUpdate);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setAlignment(Qt::AlignLeft | Qt::AlignTop);
  setFrameShape(NoFrame);
  setInteractive(false);
  setAcceptDrops(false);  // files dropped here go to the window
  setContextMenuPolicy(Qt::PreventContextMenu);
  viewport()->setMouseTracking(true);
}

Pane* CanvasView::active_pane() const {
  const std::vector<Pane*>& panes = canvas_->panes();
  return panes.empty() ? nullptr : panes[std::min(active_, panes.size() - 1)];
}

QPointF CanvasView::fractions_at(const Pane& pane, QPoint point) const {
  const QPointF offset = mapToScene(point) - pane.area().bottomLeft();
  return {offset.x() / pane.area().width(), -offset.y() / pane.area().height()};
}

std::optional<std::size_t> CanvasView::cursor_near(const Pane& pane, QPoint point) const {
  const Cursors cursors = canvas_->cursors(pane.panel().x.title);
  for (std::size_t k = 0; k < cursors.size(); ++k) {
    const double apart =
        pane.x_scale().fraction_of(cursors[k].value_or(NAN)) - fractions_at(pane, point).x();
    if (std::abs(apart) * pane.area().width() <= click_slack) return k;
  }
  return std::nullopt;
}

void CanvasView::put_cursor(const Pane& pane, std::size_t which, QPoint point) {
  const double fraction = std::clamp(fractions_at(pane, point).x(), 0.0, 1.0);
  canvas_->set_cursor(pane, which, pane.x_scale().value_at(fraction));
}

void CanvasView::zoom_by(double factor) {
  if (const Pane* pane = active_pane()) {
    canvas_->zoom(*pane, zoomed_about(pane->x_scale(), 0.5, factor));
  }
}

void CanvasView::pan_by(double widths) {
  if (const Pane* pane = active_pane()) {
    canvas_->zoom(*pane, pane->x_scale().between(widths, 1 + widths));
  }
}

void CanvasView::resizeEvent(QResizeEvent* event) {
  canvas_->resize(viewport()->size());
  QGraphicsView::resizeEvent(event);
}

void CanvasView::wheelEvent(QWheelEvent* event) {
  const QPoint point = event->position().toPoint();
  const Pane* pane = canvas_->pane_at(mapToScene(point));
  if (pane == nullptr || std::abs(fractions_at(*pane, point).x() - 0.5) > 0.5) {
    return QGraphicsView::wheelEvent(event);  // beside a plot, it scrolls the stack
  }
  const QPointF notches = QPointF(event->angleDelta()) / QWheelEvent::DefaultDeltasPerStep;
  const QPointF about = fractions_at(*pane, point);
  const double factor = std::pow(0.8, notches.y());
  if (event->modifiers().testFlag(Qt::ControlModifier)) {
    canvas_->zoom(*pane, std::nullopt, zoomed_about(pane->y_scale(), about.y(), factor));
  } else if (std::abs(notches.x()) > std::abs(notches.y())) {
    canvas_->zoom(*pane, pane->x_scale().between(-notches.x() / 10, 1 - notches.x() / 10));
  } else {
    canvas_->zoom(*pane, zoomed_about(pane->x_scale(), about.x(), factor));
  }
  event->accept();
}

void CanvasView::mousePressEvent(QMouseEvent* event) {
  const Pane* pane = canvas_->pane_at(mapToScene(event->pos()));
  if (pane == nullptr) return;
  active_ = std::ranges::find(canvas_->panes(), pane) - canvas_->panes().begin();
  Drag drag{Drag::Kind::box, event->pos(), pane->x_scale(), pane->y_scale()};
  if (event->button() == Qt::MiddleButton || event->modifiers().testFlag(Qt::ControlModifier)) {
    drag.kind = Drag::Kind::pan;
  } else if (event->button() == Qt::RightButton || event->modifiers().testFlag(Qt::ShiftModifier)) {
    drag.kind = Drag::Kind::cursor;
    drag.cursor = 1;
    put_cursor(*pane, drag.cursor, event->pos());
  } else if (const auto cursor = cursor_near(*pane, event->pos())) {
    drag.kind = Drag::Kind::cursor;
    drag.cursor = *cursor;
  }
  drag_ = drag;
}

void CanvasView::mouseDoubleClickEvent(QMouseEvent* event) { mousePressEvent(event); }

void CanvasView::mouseMoveEvent(QMouseEvent* event) {
  const Pane* pane = drag_ ? active_pane() : canvas_->pane_at(mapToScene(event->pos()));
  if (pane == nullptr) return viewport()->unsetCursor();
  if (!drag_) {
    return viewport()->setCursor(cursor_near(*pane, event->pos()) ? Qt::SplitHCursor
                                                                  : Qt::CrossCursor);
  }
  switch (drag_->kind) {
    case Drag::Kind::pan: return pan(*pane, *drag_, event->pos());
    case Drag::Kind::cursor: return put_cursor(*pane, drag_->cursor, event->pos());
    case Drag::Kind::box:
      const QRect area = mapFromScene(pane->area()).boundingRect();
      QRect box = QRect::span(drag_->start, event->pos());
      if (box.height() <= flattest_box)
        box.setCoords(box.left(), area.top(), box.right(), area.bottom());
      box_->setGeometry(box & area);
      box_->setVisible(box.width() > click_slack);
  }
}

void CanvasView::pan(const Pane& pane, const Drag& drag, QPoint point) {
  const QPointF shift = fractions_at(pane, drag.start) - fractions_at(pane, point);
  // A pane keeps fitting its height to the data until it is clearly dragged up or down.
  const bool is_vertical =
      std::abs(point.y() - drag.start.y()) > 2 * flattest_box || canvas_->has_y_zoom(pane);
  canvas_->zoom(
      pane, drag.x.between(shift.x(), 1 + shift.x()),
      is_vertical ? std::optional(drag.y.between(shift.y(), 1 + shift.y())) : std::nullopt);
}

void CanvasView::finish_box(const Pane& pane, const Drag& drag, QPoint point) {
  const QPoint moved = point - drag.start;
  if (std::abs(moved.x()) <= click_slack) return put_cursor(pane, 0, point);
  const QPointF one = fractions_at(pane, drag.start);
  const QPointF other = fractions_at(pane, point);
  const Range x = between_either(drag.x, one.x(), other.x());
  const Range y = between_either(drag.y, one.y(), other.y());
  if (x.span() <= 0) return;
  const bool is_flat = std::abs(moved.y()) < flattest_box || y.span() <= 0;
  canvas_->zoom(pane, x, is_flat ? std::nullopt : std::optional(y));
}

void CanvasView::mouseReleaseEvent(QMouseEvent* event) {
  box_->hide();
  const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
  const Pane* pane = active_pane();
  if (pane != nullptr && drag && drag->kind == Drag::Kind::box)
    finish_box(*pane, *drag, event->pos());
}

void CanvasView::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Left) return pan_by(-0.2);
  if (event->key() == Qt::Key_Right) return pan_by(0.2);
  QGraphicsView::keyPressEvent(event);
}

}  // namespace hiss::gui
