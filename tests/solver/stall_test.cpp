// A run always ends, and says when, where and why.
#include <gmock/gmock.h>

#include "tests/support/simulation.hpp"

namespace hiss::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(Stalls, ASolutionThatEndsAtInfinityFailsThere) {
  // dv/dt = v^power from 1 V ends after 1 / (power - 1) seconds.
  for (const int power : {2, 3, 5}) {
    const Simulated run = attempt_text(
        "b1 0 x i=pwr(v(x)," + std::to_string(power) + ")\nc1 x 0 1\n.ic v(x)=1\n.tran 1m 2\n",
        {.paths = 0});
    EXPECT_EQ(run.status, analysis::Status::failed) << power;
    EXPECT_THAT(run.messages, AllOf(HasSubstr("runs away"), HasSubstr("v(x)"))) << power;
    EXPECT_NEAR(run.result.time.back(), 1.0 / (power - 1), 0.005);
  }
}

TEST(Stalls, PathsThatRunAwayDoNotHoldUpTheRest) {
  const Simulated run =
      attempt_text("b1 0 x i=v(x)*v(x)*v(x)-v(x)+white_noise(0.5)\nc1 x 0 1\n.tran 10m 10\n",
                   {.paths = 32, .fmax = 50});
  EXPECT_GT(run.facts().failed_paths, 0);
  EXPECT_LT(run.facts().failed_paths, 24);
  EXPECT_EQ(run.result.time.back(), 10);
  EXPECT_THAT(run.messages, AllOf(HasSubstr("runs away"), HasSubstr("may be biased")));
}

TEST(Stalls, ALawThatSlidesOnItsOwnJumpIsNamed) {
  const Simulated run =
      attempt_text("b1 0 x i=v(x)>2 ? -1 : 1\nc1 x 0 1u\n.tran 1u 1m uic\n", {.paths = 0});
  EXPECT_EQ(run.status, analysis::Status::failed);
  EXPECT_THAT(run.messages, AllOf(HasSubstr("stalls"), HasSubstr("v(x)"), HasSubstr("b1")));
  EXPECT_LT(run.counters.steps, 20'000);
}

TEST(Stalls, ARunThatIsFarTooLongForItsCircuitStopsSoon) {
  const Simulated run = attempt_text(
      "l1 x 0 1u\nc1 x 0 1n ic=1\nb1 x 0 i=1m*v(x)*(v(x)*v(x)-1)\n.tran 1u 10 0 2u uic\n",
      {.paths = 0});
  EXPECT_EQ(run.status, analysis::Status::failed);
  EXPECT_THAT(run.messages, HasSubstr("would pass the limit"));
  EXPECT_LT(run.counters.steps, 300'000);
}

TEST(Stalls, AnInterruptedCurrentIsNoRunaway) {
  // 1 A in 1 mH rings up 1 fF to a megavolt.
  const Simulated run = simulate_text(
      "v1 s 0 1\nl1 s x 1m\nc1 x 0 1f\nr1 x 0 1meg\ns1 x 0 g 0 sw\nvg g 0 pulse(1 0 1m 1n)\n"
      ".model sw sw vt=0.5 ron=1 roff=1t\n.meas tran peak max v(x)\n.tran 1u 2m\n",
      {.paths = 0});
  // The damping is 1/2, so the peak is exp(-pi / sqrt(27)) of I sqrt(L / C).
  EXPECT_NEAR(run.number("/measures/peak/nominal"), 0.5463e6, 0.03e6);
}

}  // namespace
}  // namespace hiss::test
