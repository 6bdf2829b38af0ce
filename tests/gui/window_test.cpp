// The window under mouse and keys. The signal is 1 V + 0.5 V sin, for 20 ns, with a sigma that
// grows to 20 uV and a mean that lies a tenth of sigma above the noise-free run.
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLineEdit>
#include <QMenu>
#include <QMimeData>
#include <QTableWidget>

#include "tests/gui/window_fixture.hpp"

namespace hiss::gui {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

double final_top_of_band(const Pane& pane, const QString& name) {
  return points_of(pane, *series_named<QAreaSeries>(pane, name).at(0)->upperSeries()).back().y();
}

TEST_F(Window, TheFirstScreenShowsTheWaveformWithItsDeviationBelowIt) {
  open();
  ASSERT_THAT(titles(), ElementsAre("v(out)", "v(out) − noise-free"));
  EXPECT_EQ(pane(0).area().left(), pane(1).area().left());
  EXPECT_EQ(pane(0).plotArea().translated(pane(0).pos()), pane(0).area());

  const QXYSeries& nominal = *series_named(pane(0), "v(out) noise-free").at(0);
  EXPECT_EQ(nominal.pen().style(), Qt::DashLine);
  ASSERT_EQ(nominal.count(), 201);
  for (const QPointF point : points_of(pane(0), nominal)) {
    EXPECT_NEAR(point.y(), 1 + 0.5 * std::sin(2 * std::numbers::pi * point.x() / 5e-9), 1e-12);
  }
  EXPECT_EQ(series_named(pane(1), "v(out) sample paths").size(), 8);
  EXPECT_NEAR(final_top_of_band(pane(1), "v(out) ±3σ"), 62e-6, 1e-12);
  EXPECT_THAT(tick_labels(pane(1), Qt::Vertical), Contains("40 µV"));
  EXPECT_THAT(tick_labels(pane(1), Qt::Horizontal), Contains("10 ns"));
}

TEST_F(Window, TheFirstScreenShowsTheTwoLoudestSignalsAndWhatTheRunWarnedOf) {
  results::Result result = synthetic_result(50, 1,
                                            {{.name = "v(in)", .final_sigma = 1e-6},
                                             {.name = "v(mid)", .final_sigma = 1e-5},
                                             {.name = "v(out)", .final_sigma = 1e-4}});
  result.settings["warnings"] = "warning: first\nwarning: second";
  open(result);
  EXPECT_THAT(titles(),
              ElementsAre("v(mid)", "v(mid) − noise-free", "v(out)", "v(out) − noise-free"));
  EXPECT_THAT(texts_of("messages"), ElementsAre(HasSubstr("first"), HasSubstr("second")));
}

TEST_F(Window, ViewsAndLayersAreOneKeyAway) {
  open();
  press(Qt::Key_S);
  ASSERT_THAT(titles(), ElementsAre("σ of v(out)"));
  EXPECT_NEAR(points_of(pane(0), *series_named(pane(0), "v(out) σ").at(0)).back().y(), 20e-6,
              1e-15);
  press(Qt::Key_D);
  ASSERT_THAT(titles(), ElementsAre("v(out) − noise-free"));
  std::vector<qsizetype> series_left;
  for (const Qt::Key layer : {Qt::Key_P, Qt::Key_B, Qt::Key_M, Qt::Key_N, Qt::Key_P}) {
    press(layer);
    series_left.push_back(pane(0).series().size());
  }
  EXPECT_THAT(series_left, ElementsAre(3, 2, 1, 0, 8));
}

TEST_F(Window, TheBandIsAMultipleOfSigmaOrLiesBetweenQuantiles) {
  open();
  QTest::keyClick(&part<QDoubleSpinBox>("sigmas"), Qt::Key_Down);
  EXPECT_NEAR(final_top_of_band(pane(1), "v(out) ±2.5σ"), 52e-6, 1e-12);
  QTest::keyClick(&part<QComboBox>("band"), Qt::Key_Down);
  EXPECT_NEAR(final_top_of_band(pane(1), "v(out) 95% of paths"), 1.959964 * 20e-6, 1e-12);
}

TEST_F(Window, TheWheelZoomsEveryPaneAboutThePointerAndFitUndoesIt) {
  open();
  const double one_pixel = 20e-9 / pane(0).area().width();
  turn_wheel(pixel(0, 0.25), 2);
  for (const Pane* each : panes()) {
    EXPECT_NEAR(each->x_scale().range().span(), 0.64 * 20e-9, 1e-18);
    EXPECT_NEAR(each->x_scale().value_at(0.25), 5e-9, one_pixel);
  }
  const double height = pane(1).y_scale().range().span();
  turn_wheel(pixel(1, 0.5), 1, Qt::ControlModifier);
  EXPECT_NEAR(pane(1).y_scale().range().span() / height, 0.8, 1e-9);
  press(Qt::Key_F);
  EXPECT_EQ(pane(1).x_scale().range().span(), 20e-9);
}

TEST_F(Window, ABoxZoomsAndAPanStopsAtTheEndOfTheRun) {
  open();
  const double one_pixel = 20e-9 / pane(0).area().width();
  const Scale before = pane(0).y_scale();
  drag(pixel(0, 0.75, 0.9), pixel(0, 0.5, 0.4));
  EXPECT_NEAR(pane(1).x_scale().range().low, 10e-9, one_pixel);
  EXPECT_NEAR(pane(1).x_scale().range().high, 15e-9, one_pixel);
  EXPECT_NEAR(before.fraction_of(pane(0).y_scale().range().low), 0.4, 1 / pane(0).area().height());

  drag(pixel(1, 0.2), pixel(1, 0.6), Qt::MiddleButton);
  EXPECT_NEAR(pane(0).x_scale().range().low, 8e-9, 2 * one_pixel);
  for (int times = 0; times < 20; ++times) press(Qt::Key_Right);
  EXPECT_DOUBLE_EQ(pane(0).x_scale().range().high, 20e-9);
  EXPECT_NEAR(pane(0).x_scale().range().low, 15e-9, 2 * one_pixel);
  press(Qt::Key_S);
  EXPECT_NEAR(pane(0).x_scale().range().low, 15e-9, 2 * one_pixel) << "another view keeps the zoom";
}

TEST_F(Window, CursorsSnapToStepsAndGiveValuesDifferencesAndAHistogram) {
  open();
  click(pixel(0, 0.251));
  click(pixel(0, 0.5), Qt::RightButton);
  drag(pixel(1, 0.5), pixel(1, 1));
  const auto& table = part<QTableWidget>("readings");
  const auto row = [&](int index) {
    std::vector<std::string> cells;
    cells.reserve(4);
    for (int column = 0; column < 4; ++column)
      cells.push_back(table.item(index, column)->text().toStdString());
    return cells;
  };
  EXPECT_TRUE(table.isVisible());
  EXPECT_THAT(row(0), ElementsAre("time", "5.0000 ns", "20.000 ns", "15.00 ns"));
  EXPECT_THAT(row(3), ElementsAre("v(out) σ", "10.000 µV", "20.000 µV", "10.00 µV"));

  const Pane& histogram =
      *dynamic_cast<CanvasView&>(part<QGraphicsView>("distribution")).canvas().panes().at(0);
  EXPECT_EQ(histogram.panel().title, "v(out) across paths at 5.000 ns");
  const Curve& bars = histogram.panel().traces.at(0).curve;
  double percent = 0;
  for (std::size_t k = 0; k < bars.size(); k += 2) percent += bars.y(k);
  EXPECT_DOUBLE_EQ(percent, 100);
  const QList<QPointF> law = points_of(histogram, *series_named(histogram, "normal law").at(0));
  EXPECT_NEAR(std::ranges::max(law, {}, &QPointF::y).x(), 1e-6, law[1].x() - law[0].x());
}

TEST_F(Window, SignalsAreSearchedTickedAndGroupedByUnit) {
  open(synthetic_result(
      50, 1, {{"v(vdd)", "V", 3, 0, 0}, {"v(a)"}, {"v(out1)"}, {"v(out2)"}, {"i(lout)", "A"}}));
  press(Qt::Key_W);
  EXPECT_THAT(titles(), ElementsAre("v(a)", "v(out1)")) << "the first two with noise";
  press(Qt::Key_F, Qt::ControlModifier);
  QTest::keyClicks(QApplication::focusWidget(), "OUT");
  EXPECT_THAT(texts_of("signals"), ElementsAre("v(out1)", "v(out2)", "i(lout)"));
  QTest::keyClick(QApplication::focusWidget(), Qt::Key_Return);
  press(Qt::Key_T);
  EXPECT_THAT(titles(), ElementsAre("v(out1), v(out2)", "i(lout)"));
  auto& list = part<QListWidget>("signals");
  const QRect last = list.visualItemRect(list.item(4));
  QTest::mouseClick(list.viewport(), Qt::LeftButton, {}, {last.left() + 10, last.center().y()});
  EXPECT_THAT(titles(), ElementsAre("v(out1), v(out2)"));
}

TEST_F(Window, FemtovoltsInPicosecondsAndMicrovoltsOnKilovoltsInHoursAreDrawn) {
  open(synthetic_result(50, 1e-12, {{"v(a)", "V", 0, 4e-15, 1e-16}}));
  EXPECT_THAT(tick_labels(pane(0), Qt::Vertical), Contains("2 fV"));
  EXPECT_THAT(tick_labels(pane(0), Qt::Horizontal), Contains("0.4 ps"));
  open(synthetic_result(50, 7200, {{"v(a)", "V", 2000, 4e-6, 1e-9}}));
  EXPECT_THAT(tick_labels(pane(0), Qt::Vertical), Contains("2.000000002 kV"));
  EXPECT_THAT(tick_labels(pane(0), Qt::Horizontal), Contains("7 ks"));
}

TEST_F(Window, AnotherSimulatorsTransientIsLaidOverTheResultByADrop) {
  open();
  test::put_content(
      folder / "spice.raw",
      "Title: x\nPlotname: Transient Analysis\nNo. Variables: 2\nNo. Points: 2\nVariables:\n"
      "0 time time\n1 V(OUT) voltage\nValues:\n0 0 1\n1 3e-8 2\n");
  QMimeData files;
  files.setUrls({QUrl::fromLocalFile(QString::fromStdString(folder / "spice.raw"))});
  QDragEnterEvent enter({}, Qt::CopyAction, &files, {}, {});
  QDropEvent drop({}, Qt::CopyAction, &files, {}, {});
  QApplication::sendEvent(window.get(), &enter);
  QApplication::sendEvent(window.get(), &drop);
  EXPECT_THAT(texts_of("results"), ElementsAre("a.raw", "spice.raw"));
  const QPointF end =
      points_of(pane(0), *series_named(pane(0), "v(out) in spice.raw").at(0)).back();
  EXPECT_DOUBLE_EQ(end.x(), 3e-8);
  EXPECT_DOUBLE_EQ(end.y(), 2);
  press(Qt::Key_W, Qt::ControlModifier);
  EXPECT_THAT(texts_of("results"), ElementsAre("a.raw"));
}

TEST_F(Window, ADamagedOrForeignFileGivesAMessageAndLeavesTheResultOpen) {
  open();
  test::put_content(folder / "cut.raw", test::content_of(folder / "a.raw").substr(0, 2000));
  test::put_content(folder / "photo", "\x89PNG\r\n\x1a\n");
  window->open({folder / "cut.raw", folder / "photo", folder / "absent.cir"});
  EXPECT_THAT(texts_of("messages"),
              ElementsAre(HasSubstr("damaged"), HasSubstr("not a SPICE raw file"),
                          HasSubstr("No such file")));
  EXPECT_TRUE(part<QListWidget>("messages").isVisible());
  EXPECT_EQ(panes().size(), 2U);
}

TEST_F(Window, AnAnalysisIsAClickAwayAndIsShownAtOnceIfThereAreNoSignals) {
  results::Result result = synthetic_result(50, 1);
  result.tables = {{"spectrum",
                    "v(out)",
                    {{"frequency", "Hz", {1e3, 1e6}}, {"density", "V^2/Hz", {1e-16, 4e-18}}}},
                   {"small_signal",
                    "v(out)",
                    {{"frequency", "Hz", {1e3, 1e6}}, {"density", "V^2/Hz", {9e-18, 0}}}}};
  open(result);
  ASSERT_THAT(texts_of("analyses"), ElementsAre("Noise spectrum of v(out)"));
  auto& list = part<QListWidget>("analyses");
  QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                    list.visualItemRect(list.item(0)).center());
  EXPECT_NEAR(points_of(pane(0), *series_named(pane(0), "density").at(0)).back().y(), 2e-9, 1e-20);
  EXPECT_EQ(series_named(pane(0), "small-signal").at(0)->count(), 1) << "zero has no logarithm";
  EXPECT_THAT(tick_labels(pane(0), Qt::Horizontal), Contains("100 kHz"));
  press(Qt::Key_O);
  EXPECT_EQ(panes().size(), 2U);
  open({.tables = result.tables});
  EXPECT_THAT(titles(), ElementsAre("Noise spectrum of v(out)"));
}

TEST_F(Window, ExportedNumbersAreThoseOfTheVisibleRange) {
  open(synthetic_result(5, 4));
  press(Qt::Key_Plus);
  window->export_to(folder / "a.csv");
  const QStringList rows =
      QString::fromStdString(test::content_of(folder / "a.csv")).trimmed().split('\n');
  ASSERT_EQ(rows.size(), 4);
  EXPECT_TRUE(rows[0].startsWith("time,v(out):nominal"));
  EXPECT_TRUE(rows[1].startsWith("1,"));
}

TEST_F(Window, RecentFilesAndTheSizeOfTheWindowAreRemembered) {
  open();
  window->resize(700, 520);
  window->close();
  window = std::make_unique<MainWindow>(settings, "");
  EXPECT_EQ(window->height(), 520);
  auto& recent = part<QMenu>("recent");
  recent.popup({});
  recent.actions().at(0)->trigger();
  EXPECT_EQ(window->windowTitle(), "a.raw — hiss");
}

}  // namespace
}  // namespace hiss::gui
