#include <gmock/gmock.h>

#include <fmt/core.h>

#include "tests/mna/compiled/bench.hpp"

namespace hiss::test {
namespace {

TEST(ModuleTolerances, HaveTheirMomentsByEveryMethod) {
  using enum analysis::Variation;
  for (const auto variation : {sampling, collocation, galerkin}) {
    analysis::Options options;
    options.variation = variation;
    options.noise_scale = 0;
    options.paths = 1024;
    const Simulated run = simulate_text(
        parts + "i1 0 a 1m\nx1 a 0 resistor r={aunif(1k, 300)}\nc1 a 0 1p\n.tran 1n 10n\n",
        options);
    EXPECT_NEAR(run.variance_from("v(a)", 0) / 0.03, 1,
                variation == sampling ? variance_tolerance(1024) : 1e-9);
  }
}

TEST(ModuleTolerances, MayTakeEachPathDownAnotherBranch) {
  analysis::Options options;
  options.variation = analysis::Variation::sampling;
  options.paths = 1024;
  const Simulated run = simulate_text(
      parts + "v1 a 0 1\nx1 a rectifier k={aunif(0, 1)}\n.save i(v1)\n.tran 1n 10n\n", options);
  const double sigma = std::sqrt(1.0 / 6 - 1.0 / 16);
  EXPECT_NEAR(run.at(run.signal("i(v1)").mean, 5e-9), -1.25, 4 * sigma / 32);
}

TEST(ModuleFaults, StopARunWithTheirTextAndLine) {
  analysis::Options options;
  options.paths = 0;
  for (const char* source : {"1", "pwl(0 0 1u 1)"}) {
    const Simulated run = attempt_text(
        fmt::format("{}v1 in 0 {}\nr1 in a 1\nx1 a fuse\n.tran 10n 1u\n", parts, source), options);
    EXPECT_EQ(run.status, analysis::Status::failed);
    EXPECT_THAT(run.messages, ::testing::ContainsRegex("x1: it is blown .*parts.va:[0-9]+"));
  }
}

TEST(ModuleFaults, NameTheDeviceThatGivesNoNumber) {
  EXPECT_THAT(
      attempt_text(parts + "i1 a 0 1\nr1 a 0 1\nx1 a root\n.tran 1 1\n").messages,
      ::testing::HasSubstr("x1: its module gives a current, a charge or a noise that is not"));
}

TEST(Diagnosis, SeesWhiteNoiseReachAModulesNonlinearity) {
  analysis::Options options;
  options.paths = 16;
  options.fmax = 1e9;
  const std::string deck = parts + "i1 0 a 1m\nx1 a 0 bare_junction\n.tran 1n 10n\n";
  const std::string warning = "white noise drives the nonlinear x1";
  EXPECT_THAT(simulate_text(deck, options).messages, ::testing::HasSubstr(warning));
  EXPECT_THAT(simulate_text(deck + "c1 a 0 1n\n", options).messages,
              ::testing::Not(::testing::HasSubstr(warning)));
}

}  // namespace
}  // namespace hiss::test
