// Running a deck from the window. In all tests but the first, a shell script stands in for the
// simulator, so that the test decides when it reports, fails and ends.
#include <QComboBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QToolButton>

#include "tests/gui/window_fixture.hpp"

namespace hiss::gui {
namespace {

class Run : public Window {
 protected:
  void SetUp() override {
    test::put_content(folder / "my deck.cir",
                      "RC\nr1 out 0 1k\nc1 out 0 1p\n.tran 0.1n 5n\n.end\n");
    results::write_result(synthetic_result(50, 1), folder / "prepared.raw");
  }

  /// The script runs in the deck's folder, with the result's name in $4.
  void open_deck_with(const std::string& script) {
    test::put_content(folder / "simulator", "#!/bin/sh\n" + script);
    std::filesystem::permissions(folder / "simulator", std::filesystem::perms::owner_all);
    start(QString::fromStdString(folder / "simulator"));
    window->open({folder / "my deck.cir"});
  }

  [[nodiscard]] bool progress_reaches(const QString& text) const {
    return QTest::qWaitFor([&] { return part<QProgressBar>("progress").text() == text; }, patience);
  }

  static constexpr int patience = 60'000;  // ms; it is only waited out by a test that fails
};

TEST_F(Run, TheSimulatorGivesAnRcItsSigmaAndTheAnalysisThatWasAskedFor) {
  constexpr int paths = 1024;
  constexpr double root_kt_over_c = 64.37e-6;
  start(QString::fromStdString(std::filesystem::path(HISS_VIEWER).replace_filename("hiss")));
  window->open({folder / "my deck.cir"});
  QTest::keyClicks(&part<QLineEdit>("paths"), QString::number(paths));
  QTest::keyClicks(&part<QLineEdit>("options"), "--spectrum v(out)");
  press(Qt::Key_F5);
  ASSERT_TRUE(progress_reaches("done"));
  press(Qt::Key_S);
  EXPECT_NEAR(points_of(pane(0), *series_named(pane(0), "v(out) σ").at(0)).back().y(),
              root_kt_over_c, 4 * root_kt_over_c / std::sqrt(2 * paths));
  EXPECT_THAT(texts_of("analyses"), testing::ElementsAre("Noise spectrum of v(out)"));

  press(Qt::Key_I);
  const auto& summary = part<QPlainTextEdit>("summary");
  EXPECT_TRUE(summary.isVisible());
  EXPECT_THAT(summary.toPlainText().toStdString(), testing::HasSubstr("paths   1024"));
}

TEST_F(Run, SettingsReachTheSimulatorAsTheyWereTypedAndItsResultIsShown) {
  open_deck_with("printf '%s|' \"$@\" >arguments; cp prepared.raw \"$4\"");
  QTest::keyClicks(&part<QLineEdit>("paths"), "1k");
  QTest::keyClicks(&part<QLineEdit>("seed"), "$HOME; x");
  QTest::keyClick(&part<QComboBox>("method"), Qt::Key_End);
  press(Qt::Key_F5);
  ASSERT_TRUE(progress_reaches("done"));
  EXPECT_THAT(
      test::content_of(folder / "arguments"),
      testing::AllOf(
          testing::StartsWith("run|my deck.cir|-o|"),
          testing::EndsWith("|--json|--progress|lines|--paths=1k|--seed=$HOME; x|--method=trap|")));
  EXPECT_EQ(panes().size(), 2U);
}

TEST_F(Run, TheWindowFollowsProgressAndCancellingShowsTheFinishedPaths) {
  open_deck_with(
      "trap 'cp prepared.raw \"$4\"; exit 130' TERM\n"
      "echo 'progress: 0.42' >&2\n"
      "for second in $(seq 1200); do sleep 0.05; done");
  QTest::mouseClick(&part<QToolButton>("Run"), Qt::LeftButton);
  ASSERT_TRUE(progress_reaches("42%"));
  EXPECT_FALSE(part<QToolButton>("Run").isEnabled());
  QTest::mouseClick(&part<QToolButton>("Cancel"), Qt::LeftButton);
  ASSERT_TRUE(progress_reaches("cancelled"));
  EXPECT_EQ(panes().size(), 2U);
}

TEST_F(Run, MessagesKeepTheirPlacesAndExcerpts) {
  open_deck_with(
      "printf 'a.cir:3: error: no <b>model</b>\\n  d1 a b x\\n         ^\\nwarning: last' >&2; "
      "exit 2");
  press(Qt::Key_F5);
  ASSERT_TRUE(progress_reaches("failed"));
  EXPECT_THAT(texts_of("messages"),
              testing::ElementsAre("a.cir:3: error: no <b>model</b>\n  d1 a b x\n         ^",
                                   "warning: last"));
  EXPECT_TRUE(panes().empty());
}

TEST_F(Run, AMissingSimulatorIsReported) {
  start(QString::fromStdString(folder / "absent"));
  window->open({folder / "my deck.cir"});
  press(Qt::Key_F5);
  ASSERT_TRUE(progress_reaches("failed"));
  EXPECT_THAT(texts_of("messages"), testing::ElementsAre(testing::HasSubstr("cannot start")));
}

TEST_F(Run, EachReplacementOfAnIncludedFileOffersARunThatKeepsTheZoom) {
  test::put_content(folder / "models.lib", "");
  open_deck_with(R"(cp prepared.raw "$4"; echo '{"files": ["my deck.cir", "models.lib"]}')");
  press(Qt::Key_F5);
  ASSERT_TRUE(progress_reaches("done"));
  press(Qt::Key_Plus);
  auto& banner = part<QWidget>("banner");
  for (int edit = 0; edit < 2; ++edit) {
    EXPECT_FALSE(banner.isVisible());
    test::put_content(folder / "edited", "* new");
    std::filesystem::rename(folder / "edited", folder / "models.lib");
    ASSERT_TRUE(QTest::qWaitFor([&] { return banner.isVisible(); }, patience));
    QTest::mouseClick(banner.findChild<QPushButton*>(), Qt::LeftButton);
    ASSERT_TRUE(progress_reaches("done"));
  }
  EXPECT_EQ(texts_of("results").size(), 1U);
  EXPECT_DOUBLE_EQ(pane(0).x_scale().range().span(), 0.5);
}

}  // namespace
}  // namespace hiss::gui
