// The open deck: the settings of a run, its progress, and a watch on the deck's files.
#pragma once

#include <functional>
#include <map>

#include <QFileSystemWatcher>
#include <QWidget>

#include "gui/window/simulation.hpp"

class QAction;
class QComboBox;
class QLabel;
class QLineEdit;
class QProgressBar;

namespace hiss::gui {

class RunPanel : public QWidget {
 public:
  explicit RunPanel(QString simulator);

  [[nodiscard]] const QString& deck() const { return deck_; }
  /// Cancels a run of another deck.
  void set_deck(const QString& deck);

  [[nodiscard]] QAction* run_action() const { return run_; }
  [[nodiscard]] QAction* cancel_action() const { return cancel_; }

  std::function<void()> on_started;
  std::function<void(const QString& line)> on_message;
  std::function<void(const QString& deck, const QString& raw_file)> on_result;
  std::function<void(const QString& file)> on_deck_changed;

 private:
  void build_form();
  void run();
  void finish(const Simulation::Outcome& outcome);
  void show_running(bool running);
  void watch(const QStringList& files);
  void notice_change(const QString& file);
  [[nodiscard]] QStringList options() const;

  QString deck_, running_deck_;
  QStringList deck_files_;
  Simulation simulation_;
  QFileSystemWatcher watcher_;
  std::map<QString, QLineEdit*> fields_;  ///< by the name of their option
  QComboBox* method_;
  QLineEdit* further_options_;
  QLabel* deck_label_;
  QProgressBar* progress_;
  QAction* run_;
  QAction* cancel_;
};

}  // namespace hiss::gui
