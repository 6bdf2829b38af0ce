// A value gets as many digits as it takes to tell A from B.
#include "gui/window/cursor_panel.hpp"

#include <QHBoxLayout>
#include <QHeaderView>
#include <QTableWidget>

#include "gui/chart/quantity.hpp"
#include "gui/panels/panels.hpp"
#include "gui/window/canvas_view.hpp"

namespace hiss::gui {

CursorPanel::CursorPanel() : table_(new QTableWidget(0, 4)), histogram_(new CanvasView) {
  table_->setObjectName("readings");
  table_->setHorizontalHeaderLabels({"", "A (click)", "B (right click)", "B − A"});
  table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  table_->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
  table_->horizontalHeader()->setMinimumSectionSize(85);
  table_->verticalHeader()->hide();
  table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  table_->setEditTriggers(QTableWidget::NoEditTriggers);
  table_->setTextElideMode(Qt::ElideMiddle);
  table_->setWordWrap(false);
  histogram_->setObjectName("distribution");
  histogram_->setMinimumHeight(170);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(2, 2, 2, 2);
  row->addWidget(table_, 1);
  row->addWidget(histogram_, 1);
}

void CursorPanel::show_readings(const CanvasView& view, Sources sources) {
  fill_table(view.canvas());
  const Pane* pane = view.active_pane();
  const bool has_signal = pane != nullptr && !pane->panel().signal.empty();
  const Cursors cursors = view.canvas().cursors(time_axis);
  const std::optional<double> time = cursors[0] ? cursors[0] : cursors[1];
  Figure figure{.remark = "Click a waveform to see its spread across paths"};
  if (has_signal && time)
    figure.panels = {distribution_panel(sources, pane->panel().signal, *time)};
  histogram_->setVisible(has_signal);
  histogram_->canvas().fit();
  histogram_->canvas().set_figure(std::move(figure));
}

void CursorPanel::fill_table(const Canvas& canvas) {
  table_->setRowCount(0);
  QStringList listed;
  for (const Pane* pane : canvas.panes()) {
    const Panel& panel = pane->panel();
    const Cursors cursors = canvas.cursors(panel.x.title);
    const double a = cursors[0].value_or(NAN);
    const double b = cursors[1].value_or(NAN);
    if (!listed.contains(panel.x.title)) add_row(panel.x.title, panel.x.unit, a, b);
    listed << panel.x.title;
    for (const auto& [label, unit, curve] : panel.readings) {
      if (!listed.contains(label)) add_row(label, unit, curve.at(a), curve.at(b));
      listed << label;
    }
  }
}

void CursorPanel::add_row(const QString& label, const std::string& unit, double at_a, double at_b) {
  const double difference = at_b - at_a;
  const double shared_digits = std::log10(std::abs(at_a / difference));
  const int digits =
      std::isfinite(shared_digits) ? std::clamp(static_cast<int>(shared_digits) + 3, 5, 13) : 5;
  const auto text = [&](double value, int shown) {
    return std::isnan(value) ? QString() : quantity(value, unit, shown);
  };
  const QStringList cells{label, text(at_a, digits), text(at_b, digits), text(difference, 4)};
  const int row = table_->rowCount();
  table_->insertRow(row);
  for (int column = 0; column < cells.size(); ++column) {
    auto* item = new QTableWidgetItem(cells[column]);
    if (column > 0) item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
    table_->setItem(row, column, item);
  }
}

}  // namespace hiss::gui
