// hiss-view, the program behind `hiss view` and `hiss plot`.
#include <cstdlib>
#include <iostream>

#include <QApplication>
#include <QSettings>

#include "gui/command_line.hpp"
#include "gui/window/main_window.hpp"
#include "netlist/text.hpp"
#include "results/files/file_error.hpp"

namespace hiss::gui {
namespace {

constexpr int bad_input = 2;

/// Qt aborts if it finds no display.
void report_missing_display(QtMsgType type, const QMessageLogContext& /*context*/,
                            const QString& /*text*/) {
  if (type != QtFatalMsg) return;
  std::cerr << "error: cannot open a window; is there a display? hiss plot draws without one\n";
  std::_Exit(bad_input);
}

/// With no window, Qt's remarks about the desktop session, such as a missing XDG_RUNTIME_DIR, are
/// of no concern.
void report_only_failures(QtMsgType type, const QMessageLogContext& /*context*/,
                          const QString& text) {
  if (type == QtCriticalMsg || type == QtFatalMsg)
    std::cerr << "error: " << text.toStdString() << '\n';
}

int run_program(int argc, char** argv) {
  const Command command = parse_command({argv + 1, argv + argc}, std::cout);
  int own_arguments = 1;  // Qt would take options such as --title for itself
  if (const auto* options = std::get_if<PlotOptions>(&command)) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qunsetenv("QT_QPA_PLATFORMTHEME");
    qInstallMessageHandler(report_only_failures);
    const QApplication application(own_arguments, argv);
    for (const std::string& note : plot(*options))
      std::cerr << "note: " << netlist::printable(note) << '\n';
  } else if (const auto* view = std::get_if<ViewOptions>(&command)) {
    const QtMessageHandler usual = qInstallMessageHandler(report_missing_display);
    const QApplication application(own_arguments, argv);
    qInstallMessageHandler(usual);
    QSettings settings("hiss", "viewer");
    MainWindow window(settings, QApplication::applicationDirPath() + "/hiss");
    window.show();
    window.open(view->files);
    return QApplication::exec();
  }
  return 0;
}

}  // namespace
}  // namespace hiss::gui

int main(int argc, char** argv) {
  try {
    return hiss::gui::run_program(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "error: " << hiss::netlist::printable(error.what()) << '\n';
    const bool is_users = dynamic_cast<const hiss::gui::UsageError*>(&error) != nullptr ||
                          dynamic_cast<const hiss::results::FileError*>(&error) != nullptr;
    return is_users ? hiss::gui::bad_input : 1;
  }
}
