// Times the real window on a million points with 8 kept paths: opening the file up to the first
// painted frame, and each turn of the wheel up to its painted frame. White noise is the worst case,
// since every path fills every pixel column.
#include <algorithm>
#include <cstdio>

#include <QApplication>
#include <QElapsedTimer>
#include <QSettings>
#include <QTemporaryDir>
#include <QWheelEvent>

#include "gui/window/canvas_view.hpp"
#include "gui/window/main_window.hpp"
#include "results/files/result_file.hpp"
#include "tests/gui/synthetic_result.hpp"

namespace {

template <typename Action>
double milliseconds_until_painted(const Action& action) {
  QElapsedTimer timer;
  timer.start();
  action();
  for (int pass = 0; pass < 3; ++pass) QApplication::processEvents();  // layout, update, paint
  return timer.nsecsElapsed() / 1e6;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace hiss;
  if (qEnvironmentVariableIsEmpty("DISPLAY")) qputenv("QT_QPA_PLATFORM", "offscreen");
  const QApplication application(argc, argv);
  const QTemporaryDir folder;
  const std::filesystem::path file = folder.filePath("million.raw").toStdString();
  results::write_result(gui::synthetic_result(1'000'000, 1e-3), file);

  QSettings settings(folder.filePath("settings.ini"), QSettings::IniFormat);
  gui::MainWindow window(settings, "hiss");
  window.resize(1280, 860);
  window.show();
  QApplication::processEvents();
  std::printf("open: %.0f ms\n", milliseconds_until_painted([&] { window.open({file}); }));

  QWidget* viewport = window.view().viewport();
  const QPointF point = window.view().canvas().panes().front()->area().center();
  std::vector<double> times;
  for (int turn = 0; turn < 80; ++turn) {  // in to some hundred points, and out again
    QWheelEvent wheel(point, point, {}, {0, turn < 40 ? 120 : -120}, {}, {}, Qt::NoScrollPhase,
                      false);
    times.push_back(milliseconds_until_painted([&] { QApplication::sendEvent(viewport, &wheel); }));
  }
  std::ranges::sort(times);
  std::printf("zoom: median %.0f ms, slowest %.0f ms\n", times[times.size() / 2], times.back());
}
