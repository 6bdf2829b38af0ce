// Starts, constraints, impasse points and jumps, on the papers' examples.
#include <numbers>

#include <gmock/gmock.h>

#include "analysis/setup/problem.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

TEST(Start, UicKeepsChargesAndSolvesTheConstraints) {
  // A farad beside gigaohms: in one matrix, the conductances would be lost in its rounding.
  const Simulated run = simulate_text(
      "v1 in 0 6\nr1 in a 1g\nc1 a b 1 ic=3\nr2 b 0 2g\n.tran 1 1k uic\n", {.paths = 0});
  EXPECT_NEAR(run.signal("v(a)").nominal[0], 5, 1e-9);
  EXPECT_NEAR(run.signal("v(b)").nominal[0], 2, 1e-9);
}

TEST(Start, ASourceSharesChargeAmongItsCapacitorsWithoutAnImpulseInTheResult) {
  const Simulated run =
      simulate_text("v1 in 0 4\nc1 in a 1n\nc2 a 0 3n\nr1 in 0 1k\nr2 a 0 1g\n.tran 1n 1u uic\n",
                    {.paths = 0, .probes = {"v(a)", "i(v1)"}});
  EXPECT_NEAR(run.signal("v(a)").nominal[0], 1, 1e-9);
  EXPECT_NEAR(run.signal("i(v1)").nominal[0], -4e-3, 1e-6);
}

TEST(Start, NodesetPicksAmongOperatingPoints) {
  const std::string deck = "b1 a 0 i=v(a)*v(a)*v(a)-v(a)\nc1 a 0 1\n.tran 1m 1\n";
  EXPECT_NEAR(simulate_text(deck + ".nodeset v(a)=-0.8\n", {.paths = 0}).signal("v(a)").nominal[0],
              -1, 1e-12);
  EXPECT_NEAR(simulate_text(deck + ".nodeset v(a)=2\n", {.paths = 0}).signal("v(a)").nominal[0], 1,
              1e-12);
}

TEST(Start, ContinuationFindsWhatNewtonCannot) {
  // Newton's method cycles between 0 and 1 on the first, and diverges on the second.
  EXPECT_NEAR(simulate_text("b1 a 0 i=v(a)*v(a)*v(a)-2*v(a)+2\n.tran 1m 1\n", {.paths = 0})
                  .signal("v(a)")
                  .nominal[0],
              -1.7692923542, 1e-9);
  EXPECT_NEAR(simulate_text("v1 in 0 5\nb1 a 0 i=1m*atan(v(a)-v(in))\n.tran 1m 1\n", {.paths = 0})
                  .signal("v(a)")
                  .nominal[0],
              5, 1e-9);
}

TEST(Start, AChainWhoseGainOverflowsSettlesOnItsRails) {
  std::string deck =
      ".model n nmos vto=0.45 kp=360u gamma=0.35 lambda=0.08\n.model p pmos vto=-0.45 kp=360u "
      "gamma=0.35 lambda=0.08\n"
      ".subckt inv in out vdd\nmp out in vdd vdd p\nmn out in 0 0 n\n.ends\nvdd vdd 0 1.8\nvin n0 "
      "0 0\n.tran 1n 1n\n";
  for (int k = 0; k < 3001; ++k)
    deck += "x" + std::to_string(k) + " n" + std::to_string(k) + " n" + std::to_string(k + 1) +
            " vdd inv\n";
  EXPECT_NEAR(simulate_text(deck, {.paths = 0, .step = 1e-9, .probes = {"v(n3001)"}})
                  .signal("v(n3001)")
                  .nominal[0],
              1.8, 1e-6);
}

TEST(Start, NoOperatingPointIsAFailureThatNamesNodeAndDevice) {
  const Simulated run = attempt_text("b1 a 0 i=v(a)*v(a)+v(a)+1\n.tran 1m 1\n", {.paths = 0});
  EXPECT_EQ(run.status, Status::failed);
  EXPECT_THAT(run.messages, HasSubstr("v(a), which drives b1"));
}

TEST(CongAndThe, Example31HasWhiteNoiseInYUnlessAIsZero) {
  const Simulated regular = simulate_example("diagnosis/cong-the-3.1.cir", {.paths = 2000});
  EXPECT_EQ(regular.messages, "");
  EXPECT_NEAR(regular.at(regular.signal("v(y)").mean, 0.75), -0.25, 1e-12);
  EXPECT_LT(regular.variance_from("v(y)", 0), 1e-28);
  EXPECT_NEAR(std::pow(regular.signal("v(x)").sigma.back(), 2) / (std::expm1(2) / 2), 1,
              variance_tolerance(2000));

  const Simulated direct =
      simulate_example("diagnosis/cong-the-3.1.cir", {.paths = 64, .parameters = {{"a", 0.5}}});
  EXPECT_THAT(direct.messages, HasSubstr("white noise in v(y)"));
  EXPECT_NEAR(direct.variance_from("v(y)", 0.1) / (0.25 / 1e-3), 1, variance_tolerance(64 * 900));
}

TEST(CongAndThe, Example316StartsFromTheDifferenceAndFollowsItsSolution) {
  const Simulated run = simulate_example("diagnosis/cong-the-3.16.cir", {.paths = 2000});
  EXPECT_NEAR(run.signal("v(x2)").nominal[0], -1, 1e-9);
  EXPECT_NEAR(run.signal("v(x1,x2)").nominal[0], 2, 1e-9);
  EXPECT_NEAR(run.signal("v(x1,x2)").nominal.back(), 2 / std::numbers::e, 1e-5);
  EXPECT_NEAR(std::pow(run.signal("v(x1,x2)").sigma.back() * std::numbers::e, 2), 1,
              variance_tolerance(2000));
  EXPECT_LT(run.variance_from("v(x2)", 0), 1e-24);
}

TEST(Reich, ARegularCharacteristicIsFollowed) {
  const Simulated run = simulate_example("diagnosis/reich-regular.cir", {.paths = 0});
  const double current = run.signal("i(vsense)").nominal.back();
  EXPECT_NEAR(1.5 * (1 - current * current) - std::log(current), 3, 1e-4);
}

TEST(Reich, AnImpassePointIsNamedWithItsTimeAndElement) {
  const Simulated run = attempt_example("diagnosis/reich-impasse.cir", {.paths = 0});
  EXPECT_EQ(run.status, Status::failed);
  EXPECT_THAT(run.messages, testing::ContainsRegex("impasse point at 613.7.* of br"));
  EXPECT_NEAR(run.result.time.back(), 2 - 2 * std::numbers::ln2, 1e-4);
}

TEST(Reich, ADegeneratePointHasIndexTwoAndKeepsItsConstantSolution) {
  netlist::Diagnostics diagnostics;
  const DeckPointer deck =
      netlist::read_deck(HISS_SOURCE_DIR "/examples/diagnosis/reich-degenerate.cir", diagnostics);
  EXPECT_EQ(prepare(deck, {}, diagnostics).diagnosis->index(), 2);
  EXPECT_THAT(
      simulate_example("diagnosis/reich-degenerate.cir", {.paths = 0}).signal("v(u)").nominal,
      testing::Each(0.0));
}

TEST(Reich, AVoltageSourceLeavesOnePoint) {
  const Simulated run = simulate_example("diagnosis/reich-source.cir", {.paths = 0});
  EXPECT_THAT(run.signal("v(u)").nominal, testing::Each(testing::DoubleNear(1.5, 1e-12)));
  EXPECT_THAT(run.signal("i(vsense)").nominal, testing::Each(testing::DoubleNear(0, 1e-9)));
}

TEST(Reich, ASchmittTriggerJumpsWhereItsBranchEndsAndSaysSoOnce) {
  const Simulated run = simulate_example("diagnosis/schmitt.cir", {.paths = 0});
  ASSERT_EQ(run.status, Status::done);
  const double at_fold = std::sqrt(1 - 1.0 / 50);
  const double threshold = 0.5 * at_fold - std::atanh(at_fold) / 100;
  const results::Series& out = run.signal("v(out)").nominal;
  for (const double start : {0.0, 1e-3}) {
    const double time = start + (1 + threshold) / 2000;
    EXPECT_LT(run.at(out, time - 2e-8) * run.at(out, time + 2e-8), -0.95);
  }
  EXPECT_EQ(std::ranges::count(run.messages, '\n'), 1);
  EXPECT_THAT(run.messages, HasSubstr("jumps to another branch"));
}

TEST(Edges, ASwitchThatDischargesItsOwnControlOscillates) {
  const Simulated run = simulate_text(
      ".model s sw vt=1.5 vh=0.5 ron=1 roff=1e12\ni1 0 a 1m\nc1 a 0 1u ic=1\ns1 a 0 a 0 s\n.tran "
      "5u 4.5m uic\n",
      {.paths = 16, .reltol = 1e-6});
  ASSERT_EQ(run.status, Status::done);
  const double period = 1e-3 + 1e-6 * std::log(1.999 / 0.999);
  EXPECT_NEAR(run.signal("v(a)").mean.back(), 1 + 1e3 * (4.5e-3 - 4 * period), 2e-4);
}

TEST(Edges, ALawThatChattersIsFollowedAlongItsEdge) {
  const Simulated run = simulate_text(
      "b1 0 a i=v(a)<1 ? 2 : 0\nr1 a 0 1\nc1 a 0 1 ic=0\n.tran 1m 1 uic\n", {.paths = 16});
  EXPECT_NEAR(run.signal("v(a)").nominal.back(), 1, 1e-3);
  EXPECT_THAT(run.messages, HasSubstr("chatters"));
}

TEST(Advice, SpeaksOnlyOfWhatTouchesTheProbes) {
  const std::string deck =
      ".model d d\nv1 in 0 1\ncs in 0 1u\nr1 in a 1k\nd1 a 0 d\nr2 in b 1k\nc2 b 0 1p\n.tran 20p "
      "20n\n";
  EXPECT_EQ(simulate_text(deck, {.paths = 16, .probes = {"v(b)"}}).messages, "");
  EXPECT_THAT(simulate_text(deck, {.paths = 16, .probes = {"v(a)"}}).messages,
              testing::ContainsRegex("white noise in v.a.*nonlinear d1 directly, but too weakly"));
  const Simulated refused = attempt_text(deck, {.paths = 16, .method = Method::trapezoidal});
  EXPECT_EQ(refused.status, Status::bad_input);
  EXPECT_THAT(refused.messages, HasSubstr("white noise in v(a)"));
}

TEST(Advice, RefusesADerivativeOfWhiteNoiseOnlyWhereItIsUsed) {
  const std::string deck =
      "r1 a 0 1k\ne1 b 0 a 0 1\nc1 b 0 1p\nr2 b c 1k\nc2 c 0 1p\n.tran 20p 20n\n";
  EXPECT_EQ(simulate_text(deck, {.paths = 16, .probes = {"v(c)"}}).messages, "");
  const Simulated probed = attempt_text(deck, {.paths = 16, .probes = {"i(e1)"}});
  EXPECT_EQ(probed.status, Status::bad_input);
  EXPECT_THAT(probed.messages, HasSubstr("the noise of r1 is forced on c1"));
  EXPECT_THAT(
      simulate_text(deck + "b1 0 c i=1m*tanh(1e7*i(e1))\n", {.paths = 16, .probes = {"v(c)"}})
          .messages,
      HasSubstr("warning: white noise drives the nonlinear b1"));
}

}  // namespace
}  // namespace hiss::analysis
