// The widget that shows a canvas, and turns mouse and keys into zoom, pan and cursors.
#pragma once

#include <optional>

#include <QGraphicsView>

#include "gui/chart/canvas.hpp"

class QRubberBand;

namespace hiss::gui {

class CanvasView : public QGraphicsView {
 public:
  CanvasView();

  [[nodiscard]] Canvas& canvas() const { return *canvas_; }
  /// The pane last clicked, else the first; null if there is none.
  [[nodiscard]] Pane* active_pane() const;

  /// Of the active pane, about its middle. A factor below one zooms in.
  void zoom_by(double factor);
  void pan_by(double widths);

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  struct Drag {
    enum class Kind { box, pan, cursor };

    Kind kind;
    QPoint start;
    Scale x, y;  ///< as they were at the start
    std::size_t cursor = 0;
  };

  [[nodiscard]] QPointF fractions_at(const Pane& pane, QPoint point) const;
  [[nodiscard]] std::optional<std::size_t> cursor_near(const Pane& pane, QPoint point) const;
  void put_cursor(const Pane& pane, std::size_t which, QPoint point);
  void pan(const Pane& pane, const Drag& drag, QPoint point);
  void finish_box(const Pane& pane, const Drag& drag, QPoint point);

  Canvas* canvas_;
  QRubberBand* box_;
  std::size_t active_ = 0;  ///< an index, since a new figure replaces the panes
  std::optional<Drag> drag_;
};

}  // namespace hiss::gui
