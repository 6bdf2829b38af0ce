// `hiss plot`, from its arguments to its files, and the panels of tables.
#include <sstream>

#include <QProcess>
#include <QXmlStreamReader>

#include "gui/command_line.hpp"
#include "gui/panels/panels.hpp"
#include "tests/gui/window_fixture.hpp"

namespace hiss::gui {
namespace {

class Plot : public WithApplication {
 protected:
  /// The texts in the SVG picture that the arguments give.
  [[nodiscard]] std::vector<std::string> texts_drawn(
      const results::Result& result, std::vector<std::string> arguments = {}) const {
    arguments.insert(arguments.begin(), {"plot", "-o", folder / "a.svg", stored("a.raw", result)});
    std::ostringstream help;
    plot(std::get<PlotOptions>(parse_command(arguments, help)));
    QXmlStreamReader svg(QByteArray::fromStdString(test::content_of(folder / "a.svg")));
    std::vector<std::string> texts;
    while (!svg.atEnd()) {
      if (svg.readNext() != QXmlStreamReader::StartElement || svg.name() != u"text") continue;
      texts.push_back(svg.readElementText().replace(QChar::Nbsp, ' ').toStdString());
    }
    EXPECT_FALSE(svg.hasError());
    return texts;
  }

  /// The exit status of the real program with no display, and all that it prints.
  [[nodiscard]] std::pair<int, std::string> program(const QStringList& arguments) const {
    QProcess process;
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM"})
      environment.remove(name);
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(QString::fromStdString(folder.path()));
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start(HISS_VIEWER, arguments);
    EXPECT_TRUE(process.waitForFinished(120'000));
    EXPECT_EQ(process.exitStatus(), QProcess::NormalExit);
    return {process.exitCode(), process.readAll().toStdString()};
  }
};

std::vector<Panel> panels_of(const results::Table& table) {
  const Source source{.result =
                          std::make_shared<results::Result>(results::Result{.tables = {table}})};
  return table_panels({&source, 1}, {table.kind, table.subject});
}

TEST_F(Plot, TheProgramDrawsEveryFormatWithNoDisplay) {
  results::write_result(synthetic_result(200, 1e-6), folder / "a.raw");
  EXPECT_THAT(program({"plot", "a.raw", "-o", "a.png", "-o", "a.pdf", "--size", "640x400",
                       "--layers", "band", "--view", "deviation"}),
              testing::Pair(0, ""));
  const QImage picture(QString::fromStdString(folder / "a.png"));
  ASSERT_EQ(picture.size(), QSize(640, 400));
  const QColor band = picture.pixelColor(570, 150);
  EXPECT_GT(band.blue(), band.red() + 20);
  EXPECT_THAT(test::content_of(folder / "a.pdf"), testing::StartsWith("%PDF"));
}

TEST_F(Plot, BadUsageAndBadInputExitWithTwoAndHelpGivesAnExample) {
  test::put_content(folder / "bad.raw", "text");
  const auto refusal = [](const char* text) { return testing::Pair(2, testing::HasSubstr(text)); };
  EXPECT_THAT(program({"plot", "bad.raw", "-o", "a.png"}), refusal("error: cannot read bad.raw"));
  EXPECT_THAT(program({"plot", "bad.raw"}), refusal("--output is required"));
  EXPECT_THAT(program({"view", "absent.raw"}), refusal("absent.raw"));
  EXPECT_THAT(program({"view"}), refusal("display"));
  EXPECT_THAT(program({"plot", "--help"}), testing::Pair(0, testing::HasSubstr("hiss plot ring")));
  EXPECT_THAT(program({"view", "--help"}),
              testing::Pair(0, testing::HasSubstr("hiss view amplifier")));
}

TEST_F(Plot, OptionsChooseSignalViewBandAndTimeRange) {
  const auto texts = texts_drawn(synthetic_result(201, 20e-9, {{"v(a)"}, {"v(a,b)"}}),
                                 {"-s", "V(A, B)", "--view", "deviation", "--band", "95%", "--from",
                                  "4n", "--to", "5ns", "--at", "10n"});
  EXPECT_THAT(texts, testing::IsSupersetOf({"v(a,b) − noise-free", "95% of paths", "4.0 ns",
                                            "5.0 ns", "v(a,b) across paths at 10.00 ns"}));
  EXPECT_THAT(texts, testing::Not(testing::Contains("v(a) − noise-free")));
}

TEST_F(Plot, WhatTheResultCannotShowIsRefusedWithWhatItCan) {
  const auto expect_refusal = [&](const std::vector<std::string>& arguments, const char* text) {
    EXPECT_THAT([&] { return texts_drawn(synthetic_result(20, 1e-6), arguments); },
                testing::ThrowsMessage<UsageError>(testing::HasSubstr(text)));
  };
  expect_refusal({"--signal", "v(nowhere)"}, "there is v(out)");
  expect_refusal({"--view", "jitter"}, "it has waveform");
  expect_refusal({"--band", "90%"}, "it has 95%");
  expect_refusal({"--band", "wide"}, "3sigma");
  expect_refusal({"--from", "2u"}, "leave nothing");
  expect_refusal({"--at", "2u"}, "outside the run");
  expect_refusal({"--size", "10x10"}, "300x200");
}

TEST_F(Plot, MarkupInNamesAndTitlesStaysText) {
  results::Result result = synthetic_result(20, 1, {{"<b>a</b>&amp;"}});
  result.title = "<i>title</i>";
  result.tables = {{"contributions", "<b>a</b>&amp;", {{"share", "", {1}}}, {"<u>r1</u>"}}};
  EXPECT_THAT(texts_drawn(result, {"--view", "waveform,contributions"}),
              testing::IsSupersetOf({"<i>title</i>", "<b>a</b>&amp;", "<u>r1</u>   100.0 %"}));
}

TEST_F(Plot, EveryKindOfTableIsDrawnEvenIfItIsEmptyOrLacksItsColumns) {
  for (const char* kind : {"histogram", "spectrum", "small_signal", "jitter", "phase_noise",
                           "probit", "sweep", "contributions", "noise_parts", "likeliest", "sobol",
                           "coefficients", "convergence", "values", "later"}) {
    for (const results::Series& values : {results::Series(), {0}, {2, NAN, -1, INFINITY, 1e300}}) {
      results::Table table{kind, "x", {{"a", "", values}, {"b", "", values}}};
      for (const bool complete : {false, true}) {
        for (const char* name : {"low", "high", "paths", "nominal", "density", "input_density",
                                 "jitter", "phase_noise", "probability", "mean", "std", "share"}) {
          if (complete) table.columns.push_back({name, "", values});
        }
        table.row_labels.assign(values.size(), "r");
        Canvas canvas;
        canvas.resize({600, 400});
        canvas.set_figure({.panels = panels_of(table)});
        for (const Pane* pane : canvas.panes())
          EXPECT_GT(pane->y_scale().range().span(), 0) << kind;
      }
    }
  }
}

TEST_F(Plot, ContributorsAreRankedAndTheSmallestAreSummed) {
  results::Table table{"contributions", "v(out)", {{"share"}}};
  for (int k = 1; k <= 15; ++k) {
    table.columns[0].values.push_back(k / 120.0);
    table.row_labels.push_back("r" + std::to_string(k));
  }
  const std::vector<Trace> bars = panels_of(table).at(0).traces;
  EXPECT_EQ(bars.front().name, "r15");
  EXPECT_EQ(bars.back().name, "4 others");
  EXPECT_DOUBLE_EQ(bars.back().curve.x->back(), 100 * 10 / 120.0);
}

TEST_F(Plot, TheLikeliestPathLiesOverTheNoiseFreeOneAndAReferredSpectrumHasItsOwnUnit) {
  const std::vector<Panel> paths =
      panels_of({"likeliest",
                 "fails",
                 {{"time", "s", {0, 1}}, {"v(a)", "V", {0, 2}}, {"v(a):nominal", "V", {0, 1}}}});
  ASSERT_EQ(paths.size(), 1);
  EXPECT_EQ(paths[0].traces.at(0).curve.at(1), 1);
  EXPECT_EQ(paths[0].traces.at(1).curve.at(1), 2);

  const std::vector<Panel> spectra = panels_of({"spectrum",
                                                "v(a)",
                                                {{"frequency", "Hz", {1, 10}},
                                                 {"density", "V^2/Hz", {4, 4}},
                                                 {"input_density", "A^2/Hz", {9, 9}}}});
  EXPECT_EQ(spectra.at(1).y.unit, "A/√Hz");
  EXPECT_EQ(spectra.at(1).traces.at(0).curve.at(10), 3);
}

TEST_F(Plot, ConvergenceHasReferenceSlopesOneAndTwo) {
  const Panel panel =
      panels_of({"convergence", "", {{"step", "s", {1e-8, 1e-9}}, {"euler", "V", {1e-2, 1e-3}}}})
          .at(0);
  EXPECT_TRUE(panel.x.logarithmic && panel.y.logarithmic);
  for (const int slope : {1, 2}) {
    const Curve& line =
        std::ranges::find(panel.traces, QString("slope %1").arg(slope), &Trace::name)->curve;
    EXPECT_NEAR(std::log10(line.at(1e-8) / line.at(1e-9)), slope, 1e-12);
  }
}

}  // namespace
}  // namespace hiss::gui
