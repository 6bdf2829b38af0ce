// A warm start begins with the noise of a circuit that has long been at rest.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

/// A tank with a Q of 1000 and a floating capacitor. The run is too short for either to fill.
const std::string slow_pair =
    "r1 a 0 31.62k\nc1 a 0 1n\nl1 a 0 1u\nr2 b 0 1meg\nc2 b c 1u\nr3 c 0 2meg\n"
    ".save v(a) v(b,c)\n.tran 2n 0.5u\n";

TEST(WarmStart, EveryCapacitorHasKTOverCFromTheFirstRow) {
  const Simulated linear = simulate_text(slow_pair, {.warm_start = true, .covariance = true});
  const Simulated paths = simulate_text(slow_pair, {.paths = 1024, .warm_start = true});
  for (const auto& [name, farads] : {std::pair{"v(a)", 1e-9}, {"v(b,c)", 1e-6}}) {
    const double sigma = std::sqrt(room_kt / farads);
    EXPECT_NEAR(linear.signal(name).sigma.back() / sigma, 1, 0.005) << name;
    for (const double sampled : {paths.signal(name).sigma.front(), paths.signal(name).sigma.back()})
      EXPECT_NEAR(std::pow(sampled / sigma, 2), 1, variance_tolerance(1024)) << name;
  }
  EXPECT_THAT(paths.messages, Not(HasSubstr("cold start")));
}

TEST(WarmStart, ANoteNamesItWhileSigmaIsStillGrowing) {
  EXPECT_THAT(simulate_text(slow_pair, {.paths = 16}).messages,
              testing::ContainsRegex("note: .*cold start.*warm_start"));
  EXPECT_THAT(simulate_example("ktc.cir", {.paths = 16}).messages, Not(HasSubstr("cold start")));
}

TEST(WarmStart, IsRefusedWhereThereIsNoRest) {
  for (const char* deck : {"r1 a 0 1k\nc1 a 0 1n ic=1\n.tran 10n 1u uic\n",
                           "r1 a 0 1k\nc1 a 0 1n\ng1 0 a a 0 2m\n.tran 10n 1u\n"}) {
    const Simulated run = attempt_text(deck, {.paths = 16, .warm_start = true});
    EXPECT_EQ(run.status, Status::bad_input) << deck;
    EXPECT_THAT(run.messages, HasSubstr("warm_start"));
  }
}

}  // namespace
}  // namespace hiss::analysis
