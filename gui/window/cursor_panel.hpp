// What lies under the cursors: values, their differences, and the histogram across paths.
#pragma once

#include <QWidget>

#include "gui/chart/canvas.hpp"
#include "gui/panels/selection.hpp"

class QTableWidget;

namespace hiss::gui {

class CanvasView;

class CursorPanel : public QWidget {
 public:
  CursorPanel();

  /// The histogram is of the signal in the pane last clicked.
  void show_readings(const CanvasView& view, Sources sources);

 private:
  void fill_table(const Canvas& canvas);
  void add_row(const QString& label, const std::string& unit, double at_a, double at_b);

  QTableWidget* table_;
  CanvasView* histogram_;
};

}  // namespace hiss::gui
