// The menus, docks and file dialogs of the window.
#include <QApplication>
#include <QDockWidget>
#include <QFileDialog>
#include <QFontDatabase>
#include <QLabel>
#include <QMenu>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QScreen>
#include <QSettings>
#include <QStatusBar>
#include <QVBoxLayout>

#include "gui/window/browser.hpp"
#include "gui/window/canvas_view.hpp"
#include "gui/window/cursor_panel.hpp"
#include "gui/window/main_window.hpp"
#include "gui/window/message_list.hpp"
#include "gui/window/run_panel.hpp"
#include "gui/window/view_bar.hpp"

namespace hiss::gui {
namespace {

constexpr const char* gesture_help = R"(<table cellspacing="5">
<tr><td><b>Wheel</b></td><td>zoom; with Ctrl, vertically; beside a plot, scroll</td></tr>
<tr><td><b>Drag</b></td><td>zoom to a box; a flat box keeps the height fitted</td></tr>
<tr><td><b>Ctrl+drag, middle button</b></td><td>pan</td></tr>
<tr><td><b>Left, Right, +, -, F</b></td><td>pan, zoom, fit</td></tr>
<tr><td><b>Click</b></td><td>place cursor A; a cursor can be dragged</td></tr>
<tr><td><b>Right click, Shift+click</b></td><td>place cursor B</td></tr>
<tr><td><b>O, W, D, S</b></td><td>overview, waveform, deviation, sigma</td></tr>
<tr><td><b>I</b></td><td>the summary of the run</td></tr>
<tr><td><b>N, M, P, B</b></td><td>layers: noise-free, mean, paths, band</td></tr></table>)";

/// Where the last file came from.
QString recent_folder(const QSettings& settings) {
  const QStringList recent = settings.value("recent").toStringList();
  return recent.isEmpty() ? QString() : QFileInfo(recent.front()).absolutePath();
}

}  // namespace

void MainWindow::build_centre() {
  banner_ = new QWidget;
  banner_->setObjectName("banner");
  banner_->setStyleSheet("#banner { background: #fff3c4; } QLabel { color: black; }");
  banner_text_ = new QLabel;
  banner_text_->setTextFormat(Qt::PlainText);
  auto* again = new QPushButton("Run again");
  auto* dismiss = new QPushButton("Dismiss");
  connect(again, &QPushButton::clicked, run_panel_->run_action(), &QAction::trigger);
  connect(run_panel_->run_action(), &QAction::enabledChanged, again, &QWidget::setEnabled);
  connect(dismiss, &QPushButton::clicked, banner_, &QWidget::hide);
  auto* row = new QHBoxLayout(banner_);
  row->setContentsMargins(12, 4, 4, 4);
  row->addWidget(banner_text_, 1);
  row->addWidget(again);
  row->addWidget(dismiss);
  banner_->hide();

  setCentralWidget(new QWidget);
  auto* column = new QVBoxLayout(centralWidget());
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(banner_);
  column->addWidget(view_, 1);
  view_->setMinimumSize(360, 200);
  statusBar()->addWidget(
      new QLabel("Wheel or drag: zoom    Ctrl+drag: pan    F: fit    Click, right click: cursors"));
  resize(QSize(1280, 860).boundedTo(screen()->availableSize()));
}

void MainWindow::build_docks(QMenu& menu) {
  const auto add_dock = [&](const QString& title, QWidget* content, Qt::DockWidgetArea area) {
    auto* dock = new QDockWidget(title);
    dock->setObjectName(title);
    dock->setWidget(content);
    addDockWidget(area, dock);
    menu.addAction(dock->toggleViewAction());
    return dock;
  };
  setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
  browser_dock_ = add_dock("Signals", browser_, Qt::LeftDockWidgetArea);
  run_dock_ = add_dock("Simulation", run_panel_, Qt::LeftDockWidgetArea);
  cursor_dock_ = add_dock("Cursors", cursor_panel_, Qt::BottomDockWidgetArea);
  message_dock_ = add_dock("Messages", messages_, Qt::BottomDockWidgetArea);
  summary_ = new QPlainTextEdit;
  summary_->setObjectName("summary");
  summary_->setReadOnly(true);
  summary_->setLineWrapMode(QPlainTextEdit::NoWrap);
  summary_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  QDockWidget* summary_dock = add_dock("Summary", summary_, Qt::BottomDockWidgetArea);
  summary_dock->toggleViewAction()->setShortcut(Qt::Key_I);
  summary_dock->hide();
  run_panel_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  tabifyDockWidget(cursor_dock_, message_dock_);
  resizeDocks({browser_dock_}, {230}, Qt::Horizontal);
  menu.addAction(view_bar_->toggleViewAction());
}

void MainWindow::build_file_menu(QMenu& menu) {
  menu.addAction("&Open…", QKeySequence::Open, this,
                 [this] { open(ask_for_files("Open results or a deck")); });
  menu.addAction("O&verlay…", Qt::CTRL | Qt::SHIFT | Qt::Key_O, this,
                 [this] { overlay(ask_for_files("Lay results over the open ones")); });
  QMenu* recent = menu.addMenu("Open &recent");
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { list_recent_files(*recent); });
  menu.addSeparator();
  need_results_ << menu.addAction("&Save result as…", QKeySequence::Save, this, [this] {
    ask_where_to_save("Save the result", {"SPICE raw (*.raw)", "CSV (*.csv)"},
                      &MainWindow::save_result);
  });
  need_results_ << menu.addAction("&Export…", Qt::CTRL | Qt::Key_E, this, [this] {
    ask_where_to_save("Export what is shown",
                      {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)", "CSV (*.csv)"},
                      &MainWindow::export_to);
  });
  need_results_ << menu.addAction("&Close result", Qt::CTRL | Qt::Key_W, this,
                                  [this] { close_result(); });
  menu.addSeparator();
  menu.addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, [this] { close(); });
}

void MainWindow::build_zoom_actions(QMenu& menu) {
  menu.addSeparator();
  menu.addAction("Zoom &in", this, [this] { view_->zoom_by(0.5); })
      ->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
  menu.addAction("Zoom o&ut", Qt::Key_Minus, this, [this] { view_->zoom_by(2); });
  view_bar_->addAction(menu.addAction("&Fit", Qt::Key_F, this, [this] { view_->canvas().fit(); }));
  menu.addAction("&Clear cursors", Qt::Key_Escape, this, [this] {
    view_->canvas().clear_cursors();
    cursor_dock_->hide();
    view_->setFocus();
  });
  menu.addAction("S&earch signals", QKeySequence::Find, this, [this] {
    browser_dock_->show();
    browser_->focus_search();
  });
}

void MainWindow::build_help_menu(QMenu& menu) {
  menu.addAction("&Mouse and keys", Qt::Key_F1, this,
                 [this] { QMessageBox::about(this, "Mouse and keys", gesture_help); });
  menu.addAction("&About", this, [this] {
    QMessageBox::about(this, "About hiss",
                       "hiss " HISS_VERSION
                       ", a transient noise simulator.\n\n"
                       "The viewer uses Qt Charts, under the GNU GPL, version 3.");
  });
}

void MainWindow::list_recent_files(QMenu& menu) {
  menu.clear();
  for (const QString& file : settings_.value("recent").toStringList()) {
    menu.addAction(QString(file).replace('&', "&&"), this,
                   [this, file] { open({file.toStdString()}); });
  }
  if (menu.isEmpty()) menu.addAction("None yet")->setEnabled(false);
}

std::vector<std::filesystem::path> MainWindow::ask_for_files(const QString& caption) {
  const QStringList chosen = QFileDialog::getOpenFileNames(
      this, caption, recent_folder(settings_),
      "Results and decks (*.raw *.cir *.sp *.spice *.net *.ckt);;All files (*)");
  std::vector<std::filesystem::path> files;
  for (const QString& file : chosen) files.emplace_back(file.toStdString());
  return files;
}

void MainWindow::ask_where_to_save(const QString& caption, const QStringList& filters,
                                   void (MainWindow::*save)(const std::filesystem::path&)) {
  QFileDialog dialog(this, caption, recent_folder(settings_));
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setNameFilters(filters);
  const auto follow = [&dialog](const QString& filter) {
    dialog.setDefaultSuffix(filter.section('.', -1).chopped(1));
  };
  follow(filters.front());
  connect(&dialog, &QFileDialog::filterSelected, this, follow);
  if (dialog.exec() == QDialog::Accepted)
    (this->*save)(dialog.selectedFiles().front().toStdString());
}

}  // namespace hiss::gui
