// `hiss run` as a child process, so that the window never waits for it and outlives its failure.
#pragma once

#include <functional>

#include <QProcess>
#include <QStringList>
#include <QTemporaryDir>

namespace hiss::gui {

class Simulation {
 public:
  struct Outcome {
    enum class Status { done, failed, cancelled };

    Status status;
    QString result;     ///< the raw file, or empty; a failed or cancelled run may leave one too
    QStringList files;  ///< all files of the deck, if the simulator got far enough to say
  };

  explicit Simulation(QString program);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  [[nodiscard]] bool is_running() const { return process_.state() != QProcess::NotRunning; }
  void start(const QString& deck, const QStringList& options);
  /// The simulator writes the paths that it has finished. Asked twice, it is killed.
  void cancel();

  std::function<void(double fraction)> on_progress;
  std::function<void(const QString& line)> on_message;
  std::function<void(const Outcome&)> on_finished;

 private:
  [[nodiscard]] QString result_file() const { return folder_.filePath("result.raw"); }
  void take_messages();
  void finish(int exit_code, QProcess::ExitStatus exit);

  QString program_;
  QTemporaryDir folder_;
  QProcess process_;
  QByteArray partial_line_;
  bool cancelled_ = false;
};

}  // namespace hiss::gui
