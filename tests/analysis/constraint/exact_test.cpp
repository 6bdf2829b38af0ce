// Lemma 3.1 of Suthar and Raha: further controls cancel the noise in a constraint.
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

/// Two capacitors, whose voltages are to add up to 1 V; the first has a noise current.
std::string pair_with(const std::string& more) {
  return "bn n 0 v=white_noise(1e-22)\ncx x 0 1p ic=1\ncy y 0 2p ic=0\ngx 0 x n 0 1\nrx x 0 1meg "
         "noisy=0\n"
         "by 0 y i=v(k)*v(n)\niu 0 y 0\nvk k 0 0\n.save v(x)\n.tran 1n 1u uic\n" +
         more;
}

TEST(ExactConstraint, TheErrorOnACircleFallsWithTheStep) {
  std::vector<double> errors;
  for (const double step : {4e-3, 2.5e-4}) {
    const Simulated run =
        simulate_example("constraint/circle.cir", {.paths = 64, .step = step, .fmax = 0.5 / step});
    EXPECT_EQ(run.number("/constraints/vu/index"), 2);
    EXPECT_EQ(run.json()["constraints"]["vu"]["method"], "exact");
    EXPECT_GT(run.signal("v(x)").sigma.back(), 0.04);
    errors.push_back(run.number("/measures/vu#worst/mean"));
  }
  // The strong order is one half, so sixteen times the steps leave a quarter.
  EXPECT_LT(errors[0], 2e-3);
  EXPECT_NEAR(std::log(errors[0] / errors[1]) / std::log(16), 0.5, 0.1);
}

TEST(ExactConstraint, ALinearOneHoldsToRoundingAtTheScaleOfCircuits) {
  const Simulated run =
      simulate_text(pair_with(".constrain iu {v(x) + v(y) - 1} cancel=vk\n"), {.paths = 32});
  EXPECT_THAT(run.messages, is_calm());
  EXPECT_NEAR(run.signal("v(vk#control)").nominal.back(), -2, 1e-9);
  EXPECT_GT(run.signal("v(x)").sigma.back(), 1e-3);
  EXPECT_LT(run.number("/measures/iu#worst/max"), 1e-8);
}

TEST(ExactConstraint, TooFewControlsAreNamed) {
  const Simulated none =
      attempt_text(pair_with("r2 y 0 1meg\n.constrain iu {v(x) + v(y) - 1} cancel=vk\n"));
  EXPECT_EQ(none.status, Status::bad_input);
  EXPECT_THAT(none.messages, testing::ContainsRegex("too few.*it takes 3.*r2"));

  const Simulated rest =
      simulate_text(pair_with("r2 y 0 1meg\n.constrain iu {v(x) + v(y) - 1} cancel=vk gain=1e7\n"),
                    {.paths = 16});
  EXPECT_EQ(rest.number("/constraints/iu/needed_controls"), 3);
  EXPECT_FALSE(rest.findings().constraints.at(0).index);
  EXPECT_NEAR(rest.number("/constraints/iu/intensity") / (2 * room_kt / 1e6 / 4e-24), 1, 1e-6);

  EXPECT_THAT(attempt_text(pair_with("b2 0 y i=(1 + v(k))*white_noise(1e-22)\n.constrain iu {v(x) "
                                     "+ v(y) - 1} cancel=vk\n"))
                  .messages,
              HasSubstr("the controls are too few"));
}

TEST(ExactConstraint, AControlWithoutEffectOnTheNoiseIsRefused) {
  EXPECT_THAT(
      attempt_text(
          pair_with("vz z 0 0\nrz z 0 1\n.constrain iu {v(x) + v(y) - 1} cancel=vk cancel=vz\n"))
          .messages,
      HasSubstr("vz cannot cancel noise"));
}

}  // namespace
}  // namespace hiss::analysis
