// Progress and messages come on standard error, and the summary as JSON on standard output.
#include "gui/window/simulation.hpp"

#include <QDir>
#include <QFileInfo>
#include <QJsonArray>
#include <QJsonDocument>

namespace hiss::gui {

Simulation::Simulation(QString program) : program_(std::move(program)) {
  QObject::connect(&process_, &QProcess::readyReadStandardError, [this] { take_messages(); });
  QObject::connect(&process_, &QProcess::finished,
                   [this](int code, QProcess::ExitStatus exit) { finish(code, exit); });
  QObject::connect(&process_, &QProcess::errorOccurred, [this](QProcess::ProcessError error) {
    if (error != QProcess::FailedToStart) return;
    on_message(QString("error: cannot start %1: %2").arg(program_, process_.errorString()));
    on_finished({Outcome::Status::failed});
  });
}

Simulation::~Simulation() {
  process_.disconnect();
  process_.kill();
  process_.waitForFinished();
}

void Simulation::start(const QString& deck, const QStringList& options) {
  if (!folder_.isValid()) {
    on_message("error: cannot make a folder for the result: " + folder_.errorString());
    return on_finished({Outcome::Status::failed});
  }
  cancelled_ = false;
  QFile::remove(result_file());
  // In the deck's folder, messages name its files briefly.
  const QFileInfo file(deck);
  const QString name = (file.fileName().startsWith('-') ? "./" : "") + file.fileName();
  process_.setWorkingDirectory(file.absolutePath());
  process_.setStandardInputFile(QProcess::nullDevice());
  process_.start(
      program_,
      QStringList{"run", name, "-o", result_file(), "--json", "--progress", "lines"} + options);
}

void Simulation::cancel() {
  if (std::exchange(cancelled_, true)) return process_.kill();
  process_.terminate();
}

void Simulation::take_messages() {
  QList<QByteArray> lines = (partial_line_ + process_.readAllStandardError()).split('\n');
  partial_line_ = lines.takeLast();
  for (const QByteArray& line : lines) {
    if (line.startsWith("progress: ")) {
      on_progress(line.mid(line.indexOf(' ') + 1).toDouble());
    } else {
      on_message(QString::fromUtf8(line));
    }
  }
}

void Simulation::finish(int exit_code, QProcess::ExitStatus exit) {
  partial_line_ += process_.readAllStandardError() + '\n';
  take_messages();
  if (exit == QProcess::CrashExit && !cancelled_)
    on_message("error: the simulator ended abnormally");

  Outcome outcome{exit == QProcess::NormalExit && exit_code == 0 ? Outcome::Status::done
                  : cancelled_                                   ? Outcome::Status::cancelled
                                                                 : Outcome::Status::failed};
  if (QFile::exists(result_file())) outcome.result = result_file();
  const QJsonDocument summary = QJsonDocument::fromJson(process_.readAllStandardOutput());
  for (const auto& file : summary["files"].toArray()) {
    outcome.files << QDir(process_.workingDirectory()).absoluteFilePath(file.toString());
  }
  on_finished(outcome);
}

}  // namespace hiss::gui
