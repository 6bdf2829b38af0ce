// What the window does; main_window_layout.cpp builds its menus and docks.
#include "gui/window/main_window.hpp"

#include <QAction>
#include <QDockWidget>
#include <QDropEvent>
#include <QFileInfo>
#include <QLabel>
#include <QMenuBar>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QSettings>
#include <QStatusBar>

#include "api/summary/summary.hpp"
#include "gui/panels/export.hpp"
#include "gui/panels/panels.hpp"
#include "gui/window/browser.hpp"
#include "gui/window/canvas_view.hpp"
#include "gui/window/cursor_panel.hpp"
#include "gui/window/message_list.hpp"
#include "gui/window/run_panel.hpp"
#include "gui/window/view_bar.hpp"
#include "netlist/netlist.hpp"
#include "results/files/result_file.hpp"

namespace hiss::gui {
namespace {

/// Decks have no extension of their own, so a deck is any text that is not a result.
bool looks_like_deck(const std::filesystem::path& path) {
  QFile file(path);
  if (results::format_of(path) || !file.open(QIODevice::ReadOnly)) return false;
  return file.size() > 0 && netlist::could_be_deck(file.read(1024).toStdString());
}

std::vector<std::filesystem::path> local_files(const QMimeData& dragged) {
  std::vector<std::filesystem::path> files;
  for (const QUrl& url : dragged.urls()) {
    if (url.isLocalFile()) files.emplace_back(url.toLocalFile().toStdString());
  }
  return files;
}

}  // namespace

MainWindow::MainWindow(QSettings& settings, const QString& simulator)
    : settings_(settings),
      view_(new CanvasView),
      browser_(new Browser),
      cursor_panel_(new CursorPanel),
      messages_(new MessageList),
      run_panel_(new RunPanel(simulator)) {
  build_centre();
  build_file_menu(*menuBar()->addMenu("&File"));
  QMenu& view_menu = *menuBar()->addMenu("&View");
  addToolBar(view_bar_ = new ViewBar(view_menu));
  build_zoom_actions(view_menu);
  menuBar()
      ->addMenu("&Simulate")
      ->addActions({run_panel_->run_action(), run_panel_->cancel_action()});
  build_docks(*menuBar()->addMenu("&Window"));
  build_help_menu(*menuBar()->addMenu("&Help"));
  setAcceptDrops(true);

  restoreGeometry(settings_.value("geometry").toByteArray());
  restoreState(settings_.value("docks").toByteArray());
  for (QDockWidget* dock : {run_dock_, cursor_dock_, message_dock_}) dock->hide();  // until needed
  view_bar_->restore(settings_);
  connect_parts();
  show_sources();
  view_->setFocus();
}

void MainWindow::connect_parts() {
  browser_->on_signals_changed = view_bar_->on_view_chosen = [this] {
    browser_->clear_chosen_table();
    show_figure();
  };
  browser_->on_table_chosen = view_bar_->on_style_changed = [this] { show_figure(); };
  view_->canvas().on_cursors_moved = [this] {
    cursor_panel_->show_readings(*view_, sources_);
    cursor_dock_->show();
    cursor_dock_->raise();
  };
  run_panel_->on_started = [this] {
    banner_->hide();
    messages_->clear();
    message_dock_->hide();
    run_dock_->show();
    view_->setFocus();
  };
  connect(run_panel_->cancel_action(), &QAction::enabledChanged, this, [this] {
    if (sources_.empty()) show_figure();
  });
  run_panel_->on_message = [this](const QString& line) { report(line); };
  run_panel_->on_result = [this](const QString& deck, const QString& raw) { take_run(deck, raw); };
  run_panel_->on_deck_changed = [this](const QString& file) {
    banner_text_->setText(QFileInfo(file).fileName() + " has changed on disk.");
    banner_->show();
  };
}

void MainWindow::open(const std::vector<std::filesystem::path>& files) { load(files, true); }

void MainWindow::overlay(const std::vector<std::filesystem::path>& files) { load(files, false); }

void MainWindow::load(const std::vector<std::filesystem::path>& files, bool replace) {
  if (files.empty()) return;
  for (const std::filesystem::path& file : files) {
    const bool is_deck = looks_like_deck(file);
    Source source;
    if (!is_deck && !attempt([&] { source = load_source(file); })) continue;
    if (std::exchange(replace, false)) {
      sources_.clear();
      view_->canvas().reset();
    }
    remember(file);
    if (is_deck) {
      run_panel_->set_deck(QFileInfo(file).absoluteFilePath());
      banner_->hide();
      run_dock_->show();
    } else {
      for (const QString& line : source.warnings()) report(source.label + ": " + line);
      take(std::move(source));
    }
  }
  show_sources();
}

void MainWindow::take(Source source) {
  if (const auto& settings = source.result->settings; settings.contains("note")) {
    report(source.label + ": note: " + QString::fromStdString(settings.at("note")));
  }
  const auto older = std::ranges::find(sources_, source.origin, &Source::origin);
  (older == sources_.end() ? sources_.emplace_back() : *older) = std::move(source);
}

void MainWindow::take_run(const QString& deck, const QString& raw_file) {
  attempt([&] {
    Source source = load_source(raw_file.toStdString());
    source.origin = deck.toStdString();
    take(std::move(source));
  });
  show_sources();
}

void MainWindow::close_result() {
  sources_.erase(sources_.begin() + browser_->current_source());
  show_sources();
}

void MainWindow::save_result(const std::filesystem::path& file) {
  const Source& source = sources_[browser_->current_source()];
  if (!attempt([&] { results::write_result(*source.result, file); })) return;
  statusBar()->showMessage(QString("Saved %1 as %2").arg(source.label, file.c_str()), 8000);
}

void MainWindow::export_to(const std::filesystem::path& file) {
  attempt([&] {
    QString what = "the picture";
    if (results::format_of(file) == results::FileFormat::csv) {
      what = "what is shown of " +
             export_csv(sources_, selection(), view_->canvas().zoom_of(time_axis), file).label;
    } else {
      export_picture(view_->canvas(), file, 2);
    }
    statusBar()->showMessage(QString("Wrote %1 to %2").arg(what, file.c_str()), 8000);
  });
}

void MainWindow::remember(const std::filesystem::path& file) {
  constexpr int most_recent_files = 10;
  QStringList recent = settings_.value("recent").toStringList();
  recent.prepend(QFileInfo(file).absoluteFilePath());
  recent.removeDuplicates();
  settings_.setValue("recent", recent.mid(0, most_recent_files));
}

void MainWindow::report(const QString& line) {
  if (line.isEmpty()) return;
  messages_->add_line(line);
  message_dock_->show();
  message_dock_->raise();
}

bool MainWindow::attempt(const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const results::FileError& error) {
    report(QString("error: ") + error.what());
  } catch (const std::bad_alloc&) {
    report("error: there is not enough memory");
  }
  messages_->scrollToBottom();
  return false;
}

Selection MainWindow::selection() const {
  if (const std::optional<TableKey> table = browser_->chosen_table()) return {.tables = {*table}};
  Selection chosen = view_bar_->selection();
  chosen.signals = browser_->ticked_signals();
  return chosen;
}

void MainWindow::show_sources() {
  label_sources(sources_);
  browser_->set_sources(sources_);
  view_bar_->set_sources(sources_);
  for (QAction* action : need_results_) action->setEnabled(!sources_.empty());
  const QString name =
      sources_.empty() ? QFileInfo(run_panel_->deck()).fileName() : sources_.front().label;
  setWindowTitle(name.isEmpty() ? "hiss" : name + " — hiss");
  show_summaries();
  show_figure();
}

void MainWindow::show_summaries() {
  QStringList parts;
  for (const Source& source : sources_) {
    const QString text = QString::fromStdString(summary::text_of(*source.result));
    parts << source.label + ": " + (text.isEmpty() ? "this file holds no summary\n" : text);
  }
  summary_->setPlainText(parts.join('\n'));
}

QString MainWindow::next_step() const {
  if (!sources_.empty()) return "Tick a signal in the list";
  if (run_panel_->cancel_action()->isEnabled()) return "Simulating…";
  if (!run_panel_->deck().isEmpty()) return "Run the deck (F5) to see its noise";
  return "Open a result or a deck (Ctrl+O), or drop one here";
}

void MainWindow::show_figure() {
  const Selection chosen = selection();
  view_bar_->set_in_effect(chosen.tables.empty());
  Figure figure = make_figure(sources_, chosen);
  figure.remark = next_step();
  view_->canvas().set_figure(std::move(figure));
  cursor_panel_->show_readings(*view_, sources_);
}

void MainWindow::closeEvent(QCloseEvent* event) {
  settings_.setValue("geometry", saveGeometry());
  settings_.setValue("docks", saveState());
  view_bar_->save(settings_);
  QMainWindow::closeEvent(event);
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!local_files(*event->mimeData()).empty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  overlay(local_files(*event->mimeData()));
  event->acceptProposedAction();
}

}  // namespace hiss::gui
