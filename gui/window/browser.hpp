// The side bar: the open results, their signals to search and tick, and their analyses.
#pragma once

#include <functional>
#include <optional>

#include <QWidget>

#include "gui/panels/selection.hpp"

class QLabel;
class QLineEdit;
class QListWidget;

namespace hiss::gui {

class Browser : public QWidget {
 public:
  Browser();

  /// Keeps the ticks and the chosen analysis as far as they still exist. It calls nothing back.
  void set_sources(Sources sources);

  [[nodiscard]] std::vector<std::string> ticked_signals() const;
  [[nodiscard]] std::optional<TableKey> chosen_table() const;
  /// The index of the highlighted result, else of the last.
  [[nodiscard]] std::size_t current_source() const;

  void clear_chosen_table();
  void focus_search();

  std::function<void()> on_signals_changed, on_table_chosen;

 private:
  void filter();
  void tick_only_matches();

  QLineEdit* search_;
  QListWidget* signal_list_;
  QListWidget* table_list_;
  QListWidget* source_list_;
  QLabel* table_heading_;
  QLabel* source_heading_;
  std::vector<std::string> names_;
  std::vector<TableKey> tables_;
};

}  // namespace hiss::gui
