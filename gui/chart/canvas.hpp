// A figure as a stack of panes. The window shows this scene and every export paints it.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include <QGraphicsScene>

#include "gui/chart/pane.hpp"

namespace hiss::gui {

class Canvas : public QGraphicsScene {
 public:
  /// Zoom and cursors carry over to the panels of the same axes.
  void set_figure(Figure figure);
  /// The scene grows taller if its panes would otherwise be cramped.
  void resize(QSizeF size);

  [[nodiscard]] const std::vector<Pane*>& panes() const { return panes_; }
  /// The pane whose box holds a point of the scene, or null.
  [[nodiscard]] Pane* pane_at(QPointF point) const;

  /// Zooms all panes that share the horizontal axis of this one, but never beyond their data. A
  /// vertical range holds for this pane until `fit`.
  void zoom(const Pane& pane, std::optional<Range> x, std::optional<Range> y = std::nullopt);
  void fit();
  /// Nothing if an axis of that title shows all of its data.
  [[nodiscard]] std::optional<Range> zoom_of(const QString& axis) const;
  [[nodiscard]] bool has_y_zoom(const Pane& pane) const {
    return y_zooms_.contains(pane.panel().title);
  }

  [[nodiscard]] Cursors cursors(const QString& axis) const;
  /// On the time axis a cursor snaps to the nearest step.
  void set_cursor(const Pane& pane, std::size_t which, double position);
  void clear_cursors();
  /// Forgets zoom and cursors, before a figure of other results.
  void reset();

  std::function<void()> on_cursors_moved = [] {};

 protected:
  void drawBackground(QPainter* painter, const QRectF& exposed) override;
  void drawForeground(QPainter* painter, const QRectF& exposed) override;

 private:
  void redraw();
  [[nodiscard]] Range whole_x(const QString& axis) const;

  QString title_, subtitle_, remark_;
  QSizeF size_;
  std::vector<Pane*> panes_;
  std::map<QString, Range> x_zooms_;    ///< by the title of the axis
  std::map<QString, Range> y_zooms_;    ///< by the title of the panel
  std::map<QString, Cursors> cursors_;  ///< by the title of the axis
};

}  // namespace hiss::gui
