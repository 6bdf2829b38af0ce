// Result files give back what was written, to hiss and to other readers, and refuse damage.
#include "results/files/result_file.hpp"
#include "results/files/packed_findings.hpp"

#include <cmath>
#include <random>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/scratch_folder.hpp"

namespace hiss::results {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// What tests/compatibility/0.1/format1.raw holds.
Result small_result() {
  return {.title = "RC, 4 \u00b5s",
          .settings = {{"seed", "7"}, {"deck", "my decks/\"rc\" 100%.cir"}, {"empty", ""}},
          .time = {0, 1e-9, 2.5e-9},
          .quantile_levels = {0.025, 0.975},
          .first_path = 16,
          .signals = {{"v(out)",
                       "V",
                       {0, 0.1, 1.0 / 3},
                       {0, 0.11, 0.34},
                       {0, 1e-6, 2e-6},
                       {{0, 0.09, 0.3}, {0, 0.12, 0.4}},
                       {{0, 0.2, 0.5}, {0, -0.1, 0.25}}},
                      {"i(l1)", "A", {1, 2, 3}},
                      {"v(a,b)", "V", {4, 5, 6}, {}, {7, 8, 9}}},
          .tables = {{"spectrum",
                      "v(out)",
                      {{"frequency", "Hz", {1, 2}}, {"density", "V^2/Hz", {1e-18, 2e-18}}}},
                     {"contributions", "v(out)", {{"share", "", {0.75, 0.25}}}, {"m1", "x1.r 2"}}}};
}

void expect_same_table(const Table& a, const Table& b) {
  EXPECT_EQ(std::tie(a.kind, a.subject, a.row_labels), std::tie(b.kind, b.subject, b.row_labels));
  ASSERT_EQ(a.columns.size(), b.columns.size());
  const auto parts = [](const Column& c) { return std::tie(c.name, c.unit, c.values); };
  for (std::size_t k = 0; k < a.columns.size(); ++k) {
    EXPECT_EQ(parts(a.columns[k]), parts(b.columns[k]));
  }
}

void expect_same_result(const Result& a, const Result& b) {
  const auto head = [](const Result& r) {
    return std::tie(r.title, r.settings, r.time, r.quantile_levels, r.first_path);
  };
  const auto parts = [](const SignalResult& s) {
    return std::tie(s.name, s.unit, s.nominal, s.mean, s.sigma, s.quantiles, s.paths);
  };
  EXPECT_EQ(head(a), head(b));
  ASSERT_EQ(a.signals.size(), b.signals.size());
  for (std::size_t k = 0; k < a.signals.size(); ++k) {
    EXPECT_EQ(parts(a.signals[k]), parts(b.signals[k]));
  }
  ASSERT_EQ(a.tables.size(), b.tables.size());
  for (std::size_t k = 0; k < a.tables.size(); ++k) expect_same_table(a.tables[k], b.tables[k]);
}

std::string written_as(const std::string& name, const Result& result) {
  const test::ScratchFolder folder;
  write_result(result, folder / name);
  return test::content_of(folder / name);
}

/// What ngspice prints for a deck, run in `folder`.
std::string ngspice_output(const test::ScratchFolder& folder, const std::string& deck) {
  test::put_content(folder / "deck.cir", deck);
  const std::string command =
      fmt::format("cd '{}' && ngspice -n -b deck.cir >log 2>&1", folder.path().string());
  EXPECT_NE(std::system(command.c_str()), -1);
  return test::content_of(folder / "log");
}

TEST(RawFile, GivesBackEveryBit) {
  expect_same_result(parse_result(written_as("a.raw", small_result())), small_result());
}

TEST(RawFile, FormatOneStillOpens) {
  expect_same_result(read_result(HISS_SOURCE_DIR "/tests/compatibility/0.1/format1.raw"),
                     small_result());
}

TEST(RawFile, HoldsTablesWithoutSignals) {
  const Result tables{.title = "t", .settings = {{"a", "b"}}, .tables = small_result().tables};
  expect_same_result(parse_result(written_as("a.raw", tables)), tables);
}

TEST(RawFile, NgspiceFindsTheSameNumbers) {
  const test::ScratchFolder folder;
  write_result(small_result(), folder / "a.raw");
  const std::string output = ngspice_output(folder,
                                            "*\n.control\nload a.raw\n"
                                            "setplot tran1\nwrite nominal.raw\n"
                                            "setplot tran3\nwrite sigma.raw\n"
                                            "setplot tran7\nwrite path.raw\n.endc\n.end\n");
  EXPECT_THAT(output, Not(HasSubstr("rror")));
  const auto output_in = [&](const std::string& file) {
    const Result result = read_result(folder / file);
    EXPECT_EQ(result.time, small_result().time);
    const auto found = std::ranges::find(result.signals, "v(out)", &SignalResult::name);
    return found == result.signals.end() ? Series() : found->nominal;
  };
  const SignalResult written = small_result().signals.front();
  EXPECT_EQ(output_in("nominal.raw"), written.nominal);
  EXPECT_EQ(output_in("sigma.raw"), written.sigma);
  EXPECT_EQ(output_in("path.raw"), written.paths.back());
}

TEST(RawFile, NoUserTextStartsAHeaderLineEvenWhereNgspiceCutsLongOnes) {
  std::string text = "Command: echo a\nCommand: echo b\r\nBinary:\n";
  while (text.size() < 2000) text += "Command: echo c ";
  const Result result{.title = text,
                      .settings = {{"a\nCommand:", text}},
                      .time = {0},
                      .signals = {{text, text, {0}, {0}}},
                      .tables = {{text, text, {{text, text, {0}}}, {text}}}};
  const std::string bytes = written_as("a.raw", result);
  std::istringstream lines(bytes);
  for (std::string line; std::getline(lines, line);) {
    EXPECT_FALSE(line.starts_with("Command"));
    EXPECT_LT(line.size(), 511U);
  }
  expect_same_result(parse_result(bytes), result);
}

TEST(RawFile, EveryTruncationIsRefused) {
  const std::string bytes = written_as("a.raw", small_result());
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(parse_result(bytes.substr(0, size)), FileError) << size;
  }
}

TEST(RawFile, DamageGivesAFileErrorOrAConsistentResult) {
  const std::string bytes = written_as("a.raw", small_result());
  std::mt19937_64 random(1);
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string damaged = bytes;
    damaged[random() % damaged.size()] = "09\n\"%: x\xFF"[random() % 9];
    try {
      const Result result = parse_result(damaged);
      for (const SignalResult& signal : result.signals) {
        EXPECT_EQ(signal.nominal.size(), result.time.size());
      }
    } catch (const FileError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

TEST(RawFile, ForeignNewerAndOversizedFilesAreRefusedWithTheirReason) {
  const auto refused_for = [](const std::string& bytes, const char* reason) {
    EXPECT_THAT([&] { parse_result(bytes); }, testing::ThrowsMessage<FileError>(HasSubstr(reason)));
  };
  refused_for("\x89PNG\r\n", "not a SPICE raw file");
  std::string newer = written_as("a.raw", small_result());
  refused_for(newer.replace(newer.find("format=\"1"), 9, "format=\"2"), "format 2");
  refused_for(
      "Title:\nNo. Variables: 1\nNo. Points: 99999999999999\nVariables:\n0 t time\nBinary:\n",
      "ends too early");
  refused_for("Title:\nNo. Variables: 1\nNo. Points: 1\nVariables:\n0 a voltage\nValues:\n0 1\n",
              "no transient");
}

TEST(RawFile, ASettingThatCouldNotBeWrittenAgainIsRefused) {
  std::string bytes = written_as("a.raw", small_result());
  bytes.insert(bytes.find("Option:"), "Option: hiss_setting_" + std::string(65, 'k') + "=\"1\"\n");
  EXPECT_THAT([&] { parse_result(bytes); },
              testing::ThrowsMessage<FileError>(HasSubstr("too long")));
}

TEST(ForeignRawFile, NgspiceTransientIsFoundAmongOtherPlotsInBinaryAndText) {
  for (const std::string type : {"binary", "ascii"}) {
    const test::ScratchFolder folder;
    ngspice_output(folder,
                   "Divider\nv1 in 0 pwl(0 0 1u 2) ac 1\nr1 in out 1k\nr2 out 0 1k\n.control\n"
                   "set appendwrite\nset filetype=" +
                       type +
                       "\nac dec 2 1 1k\nwrite a.raw\n"
                       "tran 0.1u 1u\nwrite a.raw\n.endc\n.end\n");
    const Result result = read_result(folder / "a.raw");
    const auto out = std::ranges::find(result.signals, "v(out)", &SignalResult::name);
    ASSERT_NE(out, result.signals.end());
    EXPECT_EQ(std::ranges::count(result.signals, "i(v1)", &SignalResult::name), 1);
    for (std::size_t k = 0; k < result.time.size(); ++k) {
      EXPECT_NEAR(out->nominal[k], result.time[k] * 1e6, 1e-12);
    }
  }
}

std::string ltspice_header(const std::string& flags, int points, const std::string& last_line) {
  std::string utf16;
  for (const char c : fmt::format("Title: * rc.asc\nPlotname: Transient Analysis\nFlags: {}\n"
                                  "No. Variables: 2\nNo. Points: {:12}\nOffset:   1.0e+000\n"
                                  "Variables:\n\t0\ttime\ttime\n\t1\tI(R1)\tdevice_current\n{}",
                                  flags, points, last_line)) {
    utf16 += {c, '\0'};
  }
  return utf16;
}

template <typename... Numbers>
std::string bytes_of(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers) + ...);
}

TEST(ForeignRawFile, EveryLayoutOfLtspiceGivesTheSameTransient) {
  for (const std::string& bytes : {
           ltspice_header("real forward", 2, "Binary:\n") + bytes_of(0.0, 0.5F, -2.0, 0.25F),
           ltspice_header("real double", 2, "Binary:\n") + bytes_of(0.0, 0.5, 2.0, 0.25),
           ltspice_header("real FastAccess", 2, "Binary:\n") + bytes_of(0.0, 2.0, 0.5F, 0.25F),
           ltspice_header("real", 2, "Values:\r\n0\t0e0\r\n\t5e-001\r\n1\t2\r\n\t0.25\r\n"),
       }) {
    const Result result = parse_result(bytes);
    EXPECT_THAT(result.time, ElementsAre(1, 3));
    EXPECT_EQ(result.signals.at(0).name, "i(r1)");
    EXPECT_EQ(result.signals.at(0).unit, "A");
    EXPECT_THAT(result.signals.at(0).nominal, ElementsAre(0.5, 0.25));
  }
}

TEST(ForeignRawFile, RunsThatAreLeftOutAreNoted) {
  const Result result = parse_result(ltspice_header("real stepped", 4, "Binary:\n") +
                                     bytes_of(0.0, 1.F, 1.0, 2.F, 0.0, 3.F, 1.0, 4.F));
  EXPECT_THAT(result.signals.at(0).nominal, ElementsAre(1, 2));
  EXPECT_THAT(result.settings.at("note"), HasSubstr(".step"));
}

TEST(CsvFile, HasAColumnForEachSeriesThatIsNotEmptyWithDigitsThatRoundTrip) {
  EXPECT_EQ(written_as("a.CSV", small_result()),
            "time,v(out):nominal,v(out):mean,v(out):std,v(out):q0.025,v(out):q0.975,v(out):path16,"
            "v(out):path17,i(l1):nominal,\"v(a,b):nominal\",\"v(a,b):std\"\n"
            "0,0,0,0,0,0,0,0,1,4,7\n"
            "1e-09,0.1,0.11,1e-06,0.09,0.12,0.2,-0.1,2,5,8\n"
            "2.5e-09,0.3333333333333333,0.34,2e-06,0.3,0.4,0.5,0.25,3,6,9\n");
}

TEST(CsvFile, KeepsFormulasAsTextAndLeavesMissingValuesEmpty) {
  const test::ScratchFolder folder;
  write_table_csv({"values", "", {{"=cmd", "", {100'000, NAN}}}, {"@a", "b\"c"}}, folder / "a.csv");
  EXPECT_EQ(test::content_of(folder / "a.csv"), "name,'=cmd\n'@a,100000\n\"b\"\"c\",\n");
}

TEST(ResultFile, AnUnknownExtensionIsRefused) {
  EXPECT_THROW(written_as("a.txt", small_result()), FileError);
}

TEST(PackedFindings, UnknownFieldsAreSkippedMissingOnesKeptAndFalseLengthsRefused) {
  const Findings read = unpacked({"later.field 2 run.paths 1 ", "", {7, 8, 128}});
  EXPECT_EQ(read.run.paths, 128);
  EXPECT_EQ(read.run.noise_scale, 1);
  EXPECT_THROW(unpacked({"signals 1 ", "", {1e12}}), FileError);
  EXPECT_THROW(unpacked({"signals 1 ", "", {-1}}), FileError);
  EXPECT_THROW(unpacked({"run.paths 2 ", "", {1}}), FileError);
  EXPECT_THROW(unpacked({"run.method 2 ", "bdf2", {9, 1}}), FileError);
}

}  // namespace
}  // namespace hiss::results
