// The viewer's window. It owns the open results, and connects the parts that show and make them.
#pragma once

#include <filesystem>
#include <vector>

#include <QMainWindow>

#include "gui/panels/selection.hpp"

class QLabel;
class QPlainTextEdit;
class QSettings;

namespace hiss::gui {

class Browser;
class CanvasView;
class CursorPanel;
class MessageList;
class RunPanel;
class ViewBar;

class MainWindow : public QMainWindow {
 public:
  /// `simulator` is the `hiss` program.
  MainWindow(QSettings& settings, const QString& simulator);

  /// Shows results in the place of the open ones, and gets a deck ready to run. A file that cannot
  /// be read gives a message.
  void open(const std::vector<std::filesystem::path>& files);
  /// As `open`, but beside the open results.
  void overlay(const std::vector<std::filesystem::path>& files);
  /// A picture or CSV, by the extension.
  void export_to(const std::filesystem::path& file);

  [[nodiscard]] CanvasView& view() const { return *view_; }

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  // main_window_layout.cpp
  void build_centre();
  void build_docks(QMenu& menu);
  void build_file_menu(QMenu& menu);
  void build_zoom_actions(QMenu& menu);
  void build_help_menu(QMenu& menu);
  void list_recent_files(QMenu& menu);
  std::vector<std::filesystem::path> ask_for_files(const QString& caption);
  void ask_where_to_save(const QString& caption, const QStringList& filters,
                         void (MainWindow::*save)(const std::filesystem::path&));

  void connect_parts();
  void load(const std::vector<std::filesystem::path>& files, bool replace);
  void take(Source source);
  void take_run(const QString& deck, const QString& raw_file);
  void save_result(const std::filesystem::path& file);
  void close_result();
  void remember(const std::filesystem::path& file);
  void report(const QString& line);
  /// Runs `action`, and reports its failure. Returns whether it succeeded.
  bool attempt(const std::function<void()>& action);

  [[nodiscard]] Selection selection() const;
  /// What an empty canvas says.
  [[nodiscard]] QString next_step() const;
  void show_sources();
  void show_summaries();
  void show_figure();

  QSettings& settings_;
  std::vector<Source> sources_;
  CanvasView* view_;
  Browser* browser_;
  CursorPanel* cursor_panel_;
  MessageList* messages_;
  RunPanel* run_panel_;
  ViewBar* view_bar_ = nullptr;
  QWidget* banner_ = nullptr;
  QLabel* banner_text_ = nullptr;
  QPlainTextEdit* summary_ = nullptr;
  QDockWidget *browser_dock_ = nullptr, *run_dock_ = nullptr;
  QDockWidget *cursor_dock_ = nullptr, *message_dock_ = nullptr;
  QList<QAction*> need_results_;
};

}  // namespace hiss::gui
