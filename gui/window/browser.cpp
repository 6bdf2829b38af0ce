// List items are always plain text, whatever a name holds.
#include "gui/window/browser.hpp"

#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QVBoxLayout>

#include "gui/panels/panels.hpp"

namespace hiss::gui {
namespace {

QListWidget* make_list(const char* name) {
  auto* list = new QListWidget;
  list->setObjectName(name);
  list->setUniformItemSizes(true);
  list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list->setTextElideMode(Qt::ElideMiddle);
  list->setMinimumHeight(44);
  return list;
}

/// Leaves the rest of the side bar to the signals.
void shrink_to_items(QListWidget& list, QLabel& heading, bool shown) {
  list.setMaximumHeight(std::max(44, std::min(list.count(), 8) * list.sizeHintForRow(0) + 8));
  list.setVisible(shown);
  heading.setVisible(shown);
}

}  // namespace

Browser::Browser()
    : search_(new QLineEdit),
      signal_list_(make_list("signals")),
      table_list_(make_list("analyses")),
      source_list_(make_list("results")),
      table_heading_(new QLabel("Analyses")),
      source_heading_(new QLabel("Open results")) {
  search_->setObjectName("search");
  search_->setPlaceholderText("Search signals");
  search_->setToolTip("Enter shows the signals that match");
  search_->setClearButtonEnabled(true);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(6, 2, 2, 6);
  for (QWidget* part : std::initializer_list<QWidget*>{
           search_, signal_list_, table_heading_, table_list_, source_heading_, source_list_}) {
    column->addWidget(part);
  }
  connect(search_, &QLineEdit::textChanged, this, [this] { filter(); });
  connect(search_, &QLineEdit::returnPressed, this, [this] { tick_only_matches(); });
  connect(signal_list_, &QListWidget::itemChanged, this, [this] { on_signals_changed(); });
  connect(table_list_, &QListWidget::itemSelectionChanged, this, [this] { on_table_chosen(); });
  set_sources({});
}

void Browser::set_sources(Sources sources) {
  const QSignalBlocker quiet_signals(signal_list_);
  const QSignalBlocker quiet_tables(table_list_);
  std::vector<std::string> ticked = ticked_signals();
  const std::optional<TableKey> chosen = chosen_table();
  names_ = signal_names(sources);
  tables_ = table_keys(sources);

  if (std::ranges::find_first_of(names_, ticked) == names_.end()) ticked = default_signals(sources);
  signal_list_->clear();
  for (const std::string& name : names_) {
    auto* item = new QListWidgetItem(QString::fromStdString(name), signal_list_);
    item->setCheckState(std::ranges::count(ticked, name) > 0 ? Qt::Checked : Qt::Unchecked);
  }
  filter();

  table_list_->clear();
  for (const TableKey& key : tables_) {
    auto* item = new QListWidgetItem(table_title(key), table_list_);
    if (key == chosen) item->setSelected(true);
  }
  if (names_.empty() && !chosen_table()) table_list_->setCurrentRow(0);
  shrink_to_items(*table_list_, *table_heading_, !tables_.empty());

  source_list_->clear();
  for (const Source& source : sources) source_list_->addItem(source.label);
  shrink_to_items(*source_list_, *source_heading_, sources.size() > 1);
}

std::vector<std::string> Browser::ticked_signals() const {
  std::vector<std::string> ticked;
  for (int row = 0; row < signal_list_->count(); ++row) {
    if (signal_list_->item(row)->checkState() == Qt::Checked) ticked.push_back(names_[row]);
  }
  return ticked;
}

std::optional<TableKey> Browser::chosen_table() const {
  const QList<QListWidgetItem*> chosen = table_list_->selectedItems();
  if (chosen.isEmpty()) return std::nullopt;
  return tables_[table_list_->row(chosen.front())];
}

std::size_t Browser::current_source() const {
  return source_list_->currentRow() >= 0 ? source_list_->currentRow() : source_list_->count() - 1;
}

void Browser::clear_chosen_table() {
  if (names_.empty()) return;
  const QSignalBlocker quiet(table_list_);
  table_list_->clearSelection();
}

void Browser::focus_search() {
  search_->setFocus();
  search_->selectAll();
}

void Browser::filter() {
  for (int row = 0; row < signal_list_->count(); ++row) {
    QListWidgetItem* item = signal_list_->item(row);
    item->setHidden(!item->text().contains(search_->text().trimmed(), Qt::CaseInsensitive));
  }
}

void Browser::tick_only_matches() {
  constexpr int most_panes = 8;
  QSignalBlocker quiet(signal_list_);
  int matches = 0;
  for (int row = 0; row < signal_list_->count(); ++row) {
    QListWidgetItem* item = signal_list_->item(row);
    item->setCheckState(!item->isHidden() && ++matches <= most_panes ? Qt::Checked : Qt::Unchecked);
  }
  quiet.unblock();
  signal_list_->setFocus();  // so that the keys of the views work again
  on_signals_changed();
}

}  // namespace hiss::gui
