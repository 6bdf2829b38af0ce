// A field left empty passes no option, so that the deck's own settings hold. The simulator checks
// the values, and its message is shown like any other.
#include "gui/window/run_panel.hpp"

#include <QAction>
#include <QComboBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QProgressBar>
#include <QStyle>
#include <QToolButton>

namespace hiss::gui {

RunPanel::RunPanel(QString simulator)
    : simulation_(std::move(simulator)),
      method_(new QComboBox),
      further_options_(new QLineEdit),
      deck_label_(new QLabel),
      progress_(new QProgressBar),
      run_(new QAction(style()->standardIcon(QStyle::SP_MediaPlay), "&Run", this)),
      cancel_(new QAction(style()->standardIcon(QStyle::SP_MediaStop), "&Cancel", this)) {
  run_->setShortcuts({Qt::Key_F5, Qt::CTRL | Qt::Key_R});
  cancel_->setShortcut(Qt::SHIFT | Qt::Key_F5);
  connect(run_, &QAction::triggered, this, [this] { run(); });
  connect(cancel_, &QAction::triggered, this, [this] {
    progress_->setFormat("cancelling");
    simulation_.cancel();
  });
  connect(&watcher_, &QFileSystemWatcher::fileChanged, this,
          [this](const QString& file) { notice_change(file); });
  connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] {
    for (const QString& file : deck_files_) {
      if (QFileInfo::exists(file) && !watcher_.files().contains(file)) notice_change(file);
    }
  });
  simulation_.on_progress = [this](double fraction) {
    progress_->setValue(qRound(100 * fraction));
  };
  simulation_.on_message = [this](const QString& line) { on_message(line); };
  simulation_.on_finished = [this](const Simulation::Outcome& outcome) { finish(outcome); };
  build_form();
  show_running(false);
}

void RunPanel::build_form() {
  auto* form = new QFormLayout(this);
  form->setVerticalSpacing(4);
  deck_label_->setTextFormat(Qt::PlainText);
  deck_label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  form->addRow("Deck", deck_label_);
  const auto add_field = [&](const QString& label, const QString& option, const QString& help) {
    auto* field = fields_[option] = new QLineEdit;
    field->setObjectName(option);
    field->setPlaceholderText("default");
    field->setToolTip(help);
    connect(field, &QLineEdit::returnPressed, run_, &QAction::trigger);
    form->addRow(label, field);
  };
  add_field("Paths", "paths", "Noisy paths; 0 gives the noise-free run alone");
  add_field("Kept paths", "keep", "Paths that are stored whole, to be drawn and counted");
  add_field("Seed", "seed", "One seed always gives the same paths");
  method_->setObjectName("method");
  method_->addItems({"default", "bdf2", "euler", "trap"});
  form->addRow("Method", method_);
  add_field("Bandwidth", "fmax", "Highest noise frequency in Hz, such as 10g, or auto");
  add_field("Noise scale", "noise-scale", "Multiplies every noise amplitude");
  further_options_->setObjectName("options");
  further_options_->setPlaceholderText("of hiss run");
  further_options_->setToolTip("Further options, such as --jitter v(out) or --spectrum v(out)");
  connect(further_options_, &QLineEdit::returnPressed, run_, &QAction::trigger);
  form->addRow("Options", further_options_);

  auto* buttons = new QHBoxLayout;
  for (QAction* action : {run_, cancel_}) {
    auto* button = new QToolButton;
    button->setObjectName(action->iconText());
    button->setDefaultAction(action);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    buttons->addWidget(button);
  }
  form->addRow(buttons);
  progress_->setObjectName("progress");
  form->addRow(progress_);
}

void RunPanel::set_deck(const QString& deck) {
  if (deck != deck_ && simulation_.is_running()) simulation_.cancel();
  deck_ = deck;
  deck_label_->setText(QFileInfo(deck).fileName());
  watch({deck});
  show_running(simulation_.is_running());
}

QStringList RunPanel::options() const {
  QStringList options;
  for (const auto& [option, field] : fields_) {
    const QString value = field->text().trimmed();
    if (!value.isEmpty()) options << QString("--%1=%2").arg(option, value);
  }
  if (method_->currentIndex() > 0) options << "--method=" + method_->currentText();
  return options + QProcess::splitCommand(further_options_->text());
}

void RunPanel::run() {
  running_deck_ = deck_;
  progress_->setFormat("%p%");
  progress_->setValue(0);
  show_running(true);
  on_started();
  simulation_.start(deck_, options());
}

void RunPanel::finish(const Simulation::Outcome& outcome) {
  using Status = Simulation::Outcome::Status;
  show_running(false);
  if (outcome.status == Status::done) progress_->setValue(100);
  progress_->setFormat(outcome.status == Status::done     ? "done"
                       : outcome.status == Status::failed ? "failed"
                                                          : "cancelled");
  if (running_deck_ != deck_) return;
  if (!outcome.files.isEmpty()) watch(outcome.files + QStringList{deck_});
  if (!outcome.result.isEmpty()) on_result(deck_, outcome.result);
}

void RunPanel::show_running(bool running) {
  run_->setEnabled(!running && !deck_.isEmpty());
  cancel_->setEnabled(running);
}

/// Editors save by replacing a file, which ends the watch on it; its folder tells when it is back.
void RunPanel::watch(const QStringList& files) {
  const QStringList watched = watcher_.files() + watcher_.directories();
  if (!watched.isEmpty()) watcher_.removePaths(watched);
  deck_files_ = files;
  for (const QString& file : files) watcher_.addPaths({file, QFileInfo(file).absolutePath()});
}

void RunPanel::notice_change(const QString& file) {
  if (QFileInfo::exists(file)) watcher_.addPath(file);
  on_deck_changed(file);
}

}  // namespace hiss::gui
