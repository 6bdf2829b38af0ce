// The real window on Qt's offscreen platform, with means to drive it and to read its charts back.
#pragma once

#include <gmock/gmock.h>

#include <QAction>
#include <QApplication>
#include <QAreaSeries>
#include <QCategoryAxis>
#include <QLineSeries>
#include <QListWidget>
#include <QSettings>
#include <QTest>
#include <QWheelEvent>

#include "gui/window/canvas_view.hpp"
#include "gui/window/main_window.hpp"
#include "results/files/result_file.hpp"
#include "tests/gui/synthetic_result.hpp"
#include "tests/support/scratch_folder.hpp"

namespace hiss::gui {

class WithApplication : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    static int argc = 1;
    static std::string name = "test_gui";
    static char* argv = name.data();
    qputenv("QT_QPA_PLATFORM", "offscreen");
    application = std::make_unique<QApplication>(argc, &argv);
  }
  static void TearDownTestSuite() { application.reset(); }

  [[nodiscard]] std::filesystem::path stored(const std::string& name,
                                             const results::Result& result) const {
    results::write_result(result, folder / name);
    return folder / name;
  }

  static inline std::unique_ptr<QApplication> application;
  test::ScratchFolder folder;
};

/// What a series holds, in physical units.
inline QList<QPointF> points_of(const Pane& pane, const QXYSeries& series) {
  QList<QPointF> points = series.points();
  for (QPointF& point : points) {
    point = {pane.x_scale().value_at(point.x()), pane.y_scale().value_at(point.y())};
  }
  return points;
}

template <typename SeriesType = QXYSeries>
QList<SeriesType*> series_named(const Pane& pane, const QString& name) {
  QList<SeriesType*> found;
  for (QAbstractSeries* series : pane.series()) {
    if (series->name() == name) found << qobject_cast<SeriesType*>(series);
  }
  return found;
}

inline std::vector<std::string> tick_labels(const Pane& pane, Qt::Orientation orientation) {
  std::vector<std::string> labels;
  for (QString label :
       qobject_cast<QCategoryAxis*>(pane.axes(orientation).front())->categoriesLabels()) {
    labels.push_back(label.replace(QChar::Nbsp, ' ').toStdString());
  }
  return labels;
}

class Window : public WithApplication {
 protected:
  void SetUp() override { start(); }

  void start(const QString& simulator = "no-simulator") {
    window = std::make_unique<MainWindow>(settings, simulator);
    window->resize(1200, 800);
    window->show();
    ASSERT_TRUE(QTest::qWaitForWindowActive(window.get()));
  }

  void open(const results::Result& result = synthetic_result(201, 20e-9)) {
    window->open({stored("a.raw", result)});
  }

  template <typename Widget>
  [[nodiscard]] Widget& part(const QString& name) const {
    auto* widget = window->findChild<Widget*>(name);
    if (widget == nullptr) throw std::runtime_error("no widget " + name.toStdString());
    return *widget;
  }

  [[nodiscard]] const std::vector<Pane*>& panes() const { return window->view().canvas().panes(); }
  [[nodiscard]] const Pane& pane(std::size_t index) const { return *panes().at(index); }
  [[nodiscard]] QWidget* viewport() const { return window->view().viewport(); }

  [[nodiscard]] std::vector<std::string> titles() const {
    std::vector<std::string> titles;
    for (const Pane* each : panes()) titles.push_back(each->panel().title.toStdString());
    return titles;
  }

  [[nodiscard]] std::vector<std::string> texts_of(const QString& list_name) const {
    const auto& list = part<QListWidget>(list_name);
    std::vector<std::string> texts;
    for (int row = 0; row < list.count(); ++row) {
      if (!list.item(row)->isHidden()) texts.push_back(list.item(row)->text().toStdString());
    }
    return texts;
  }

  /// The pixel at fractions of a pane's axes.
  [[nodiscard]] QPoint pixel(std::size_t index, double x, double y = 0.5) const {
    const QRectF area = pane(index).area();
    return window->view().mapFromScene(area.left() + x * area.width(),
                                       area.bottom() - y * area.height());
  }

  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) const {
    QTest::keyClick(&window->view(), key, modifiers);
    QApplication::processEvents();
  }

  void click(QPoint point, Qt::MouseButton button = Qt::LeftButton) const {
    QTest::mouseClick(viewport(), button, {}, point);
    QApplication::processEvents();
  }

  void drag(QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton) const {
    QTest::mousePress(viewport(), button, {}, from);
    QTest::mouseMove(viewport(), to);
    QTest::mouseRelease(viewport(), button, {}, to);
  }

  void turn_wheel(QPoint point, int notches, Qt::KeyboardModifiers modifiers = {}) const {
    QWheelEvent event(point, point, {}, {0, 120 * notches}, {}, modifiers, Qt::NoScrollPhase,
                      false);
    QApplication::sendEvent(viewport(), &event);
  }

  QSettings settings{QString::fromStdString(folder / "settings.ini"), QSettings::IniFormat};
  std::unique_ptr<MainWindow> window;
};

}  // namespace hiss::gui
