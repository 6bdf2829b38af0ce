// A program of version 0.1's interface, and the result files of that version.
#include <gmock/gmock.h>

#include <cmath>
#include <fstream>
#include <iterator>

#include <hiss/simulate.hpp>

#include "tests/support/scratch_folder.hpp"

namespace hiss {
namespace {

const std::filesystem::path released = HISS_SOURCE_DIR "/tests/compatibility/0.1";

std::string content_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

TEST(Released, EverySetterAndGetterStillWorks) {
  constexpr int paths = 256;
  double share_done = 0;
  Options options;
  options.paths(paths).seed(3).method(Method::trapezoidal).stop_time(30e-6).step(20e-9);
  options.fmax(25e6).fmin(1e3).noise_scale(2).parameter("c", 200e-12).probe("v(out)");
  options.spectrum("v(out)").jitter("v(out)").keep(2).quantiles({0.25}).threads(0);
  options.on_progress([&](double share) { share_done = share; }).stop_token({});
  const hiss::Run run = simulate(
      Deck::parse("clock\n.param c=1\nv1 in 0 sin(0 1 1meg)\nr1 in out 1k\nc1 out 0 {c}\n"),
      options);
  EXPECT_EQ(run.status(), Status::done);
  EXPECT_EQ(run.paths() - run.failed_paths(), paths);
  EXPECT_EQ(run.steps(), 1500);
  EXPECT_EQ(run.seed(), 3);
  EXPECT_EQ(run.fmax(), 25e6);
  EXPECT_EQ(share_done, 1);
  for (const Message& message : run.messages())
    EXPECT_NE(message.severity, Message::Severity::error) << message.formatted;

  const Result result = run.result();
  const Signal out = result.signal("v(out)");
  const double sigma = 2 * std::sqrt(1.380649e-23 * 300.15 / 200e-12);
  EXPECT_NEAR(out.sigma().back(), sigma, 4 * sigma / std::sqrt(2 * paths));
  EXPECT_NEAR(out.mean().back(), out.nominal().back(), 4 * sigma / std::sqrt(paths));
  EXPECT_LT(out.quantile(0.25).back(), out.mean().back());
  EXPECT_EQ(out.path(out.kept_paths() - 1).size(), result.time().size());
  EXPECT_EQ(out.unit(), "V");
  EXPECT_FALSE(result.column("jitter", "cycles").empty());
  EXPECT_FALSE(result.column("spectrum", "density", "v(out)").empty());
  EXPECT_EQ(result.settings().at("noise_scale"), "2");
  EXPECT_EQ(result.settings().at("parameters"), "c=2e-10");
  EXPECT_EQ(run.partial_result().title(), "clock");
  EXPECT_FALSE(version().empty());
  EXPECT_THROW((void)Deck::read(released / "absent.cir"), Error);
}

TEST(Released, ItsResultFilesOpenWhole) {
  const test::ScratchFolder folder;
  for (const std::string name : {"paths", "sweep", "clock", "covariance", "chaos"}) {
    const Result result = Result::read(released / (name + ".raw"));
    // What is written again has every series, table and setting that was read.
    result.write(folder / "again.raw");
    EXPECT_EQ(content_of(folder / "again.raw"), content_of(released / (name + ".raw"))) << name;
    if (!std::filesystem::exists(released / (name + ".csv"))) continue;
    result.write(folder / "again.csv");
    EXPECT_EQ(content_of(folder / "again.csv"), content_of(released / (name + ".csv"))) << name;
  }
}

}  // namespace
}  // namespace hiss
