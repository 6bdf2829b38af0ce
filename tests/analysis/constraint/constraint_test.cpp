// The promises of the two approximations, on sampled paths. Statistical bounds are four standard
// errors.
#include <numbers>

#include "analysis/constraint/gain.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

constexpr int constrained_paths = 1024;
const double mean_error = 4 / std::sqrt(constrained_paths);
const double normal_sigma_error = 4 / std::sqrt(2 * constrained_paths);

Options constrained_options() { return {.paths = constrained_paths, .seed = 3}; }

/// dx = u dt + dB
std::string wanderer(const std::string& card) {
  return "c1 x 0 1\nb1 0 x i=white_noise(2)\niu 0 x 0\n.constrain iu " + card +
         "\n.tran 1m 1 uic\n";
}

TEST(Gain, MeetsItsBoundExactly) {
  for (const double alpha : {0.8, 1e-2, 1e-9}) {
    for (const double duration : {1e-2, 1.0, 1e6}) {
      const double gain = constraint::gain_for_probability(alpha, 0.5, 0.1, duration);
      EXPECT_NEAR(constraint::escape_bound(gain, 0.5, 0.1, duration) / alpha, 1, 1e-9);
    }
  }
  const double gain = constraint::gain_for_probability(0.01, 1e-9, 1, 1);
  EXPECT_LE(constraint::escape_bound(gain, 1e-9, 1, 1), 0.01 * (1 + 1e-9));
}

TEST(MeanSolution, IsAnOrnsteinUhlenbeckProcess) {
  const Simulated run = simulate_text(wanderer("{v(x) - sin(time)} gain=8"), constrained_options());
  const double sigma = std::sqrt(1.0 / (2 * 8));
  EXPECT_NEAR(run.signal("v(x)").mean.back(), std::sin(1), mean_error * sigma);
  EXPECT_NEAR(run.signal("v(iu#constraint)").sigma.back() / sigma, 1, normal_sigma_error);
  EXPECT_NEAR(run.signal("i(iu#control)").nominal.back(), std::cos(1), 1e-5);
  EXPECT_DOUBLE_EQ(run.number("/constraints/iu/intensity"), 1);
  EXPECT_THAT(run.messages, HasSubstr("test.cir:5: note: the constraint is ill-posed"));
}

// Without Ito's term, the mean of exp(x) - 1 would be about 1 / (2 b), which is 0.16 sigma here.
TEST(MeanSolution, HasAMeanOfZeroOnACurvedConstraint) {
  Options options = constrained_options();
  options.paths = 4 * constrained_paths;
  const Simulated run = simulate_text(wanderer("{exp(v(x)) - 1} gain=20"), options);
  const results::SignalResult& g = run.signal("v(iu#constraint)");
  EXPECT_NEAR(g.mean.back(), 0, mean_error / 2 * g.sigma.back());
}

TEST(MeanSolution, ScalarExampleLeavesEpsilonLessOftenThanAlpha) {
  const Simulated run = simulate_example("constraint/scalar_mean.cir", constrained_options());
  EXPECT_NEAR(run.number("/constraints/iu/intensity"), 0.04 * 2 * 2, 1e-5);
  EXPECT_NEAR(run.number("/constraints/iu/promised_probability"), 0.05, 1e-9);
  EXPECT_EQ(run.number("/constraints/iu/paths"), constrained_paths);
  EXPECT_LE(run.number("/constraints/iu/broken_paths"), 0.05 * constrained_paths);
  const results::SignalResult& g = run.signal("v(iu#constraint)");
  EXPECT_NEAR(g.mean.back(), 0, mean_error * g.sigma.back());
  EXPECT_THAT(run.messages, Not(HasSubstr("warning")));
}

// The paper's b = J / (2 epsilon^2 alpha) is 10 here. It holds at each time, but not for a path.
TEST(MeanSolution, ThePublishedGainDoesNotBoundAWholePath) {
  const double alpha = 0.2;
  const Simulated published =
      simulate_text(wanderer("{v(x)} gain=10 epsilon=0.5"), constrained_options());
  EXPECT_GT(published.number("/constraints/iu/broken_paths") / constrained_paths,
            alpha + mean_error * std::sqrt(alpha * (1 - alpha)));
  const Simulated own =
      simulate_text(wanderer("{v(x)} alpha=0.2 epsilon=0.5"), constrained_options());
  EXPECT_LT(own.number("/constraints/iu/broken_paths") / constrained_paths, alpha);
}

// Each velocity errs as an Ornstein-Uhlenbeck process, and the position by its integral.
TEST(MeanSolution, OrbitStraysAsOneOverTheGain) {
  constexpr double stop = 4;
  for (const double gain : {10.0, 40.0}) {
    Options options = constrained_options();
    options.stop_time = stop;
    options.parameters["b"] = gain;
    const Simulated run = simulate_example("constraint/orbit.cir", options);
    const double sigma = 0.3 / gain * std::sqrt(stop - 1.5 / gain);
    EXPECT_NEAR(run.signal("v(x)").mean.back(), 4 * std::cos(0.75 * stop) - 3 * std::cos(stop),
                mean_error * sigma);
    EXPECT_NEAR(run.signal("v(y)").mean.back(), 4 * std::sin(0.75 * stop) - 3 * std::sin(stop),
                mean_error * sigma);
    EXPECT_NEAR(run.signal("v(y)").sigma.back() / sigma, 1, normal_sigma_error);
    EXPECT_LE(run.number("/constraints/ix/broken_paths") / constrained_paths,
              run.number("/constraints/ix/promised_probability"));
  }
}

TEST(BoundedSolution, ScalarExampleStaysWithinEpsilonOnEveryPath) {
  for (const Method method : {Method::euler, Method::bdf2, Method::trapezoidal}) {
    Options options = constrained_options();
    options.method = method;
    const Simulated run = simulate_example("constraint/scalar_bounded.cir", options);
    EXPECT_EQ(run.status, Status::done) << run.messages;
    EXPECT_LT(run.number("/measures/iu#worst/max"), 0.2);
    EXPECT_EQ(run.number("/constraints/iu/broken_paths"), 0);
  }
}

// The density is cos^n(pi g / 2 epsilon), with n = 8 b epsilon^2 / (pi^2 J). For n = 2 its variance
// is (1/3 - 2/pi^2) epsilon^2, and its tails are lighter than normal ones.
TEST(BoundedSolution, HasTheStationaryLawOfItsBarrier) {
  const Simulated run = simulate_text(wanderer("{v(x)} method=bounded epsilon=0.5 gain={pi*pi}"),
                                      constrained_options());
  const double sigma = 0.5 * std::sqrt(1.0 / 3 - 2 / std::pow(std::numbers::pi, 2));
  EXPECT_EQ(run.status, Status::done) << run.messages;
  EXPECT_NEAR(run.signal("v(x)").sigma.back() / sigma, 1, normal_sigma_error);
  EXPECT_LT(run.number("/measures/iu#worst/max"), 0.5);
}

TEST(Constraint, HoldsExactlyWhereNoNoiseMovesIt) {
  const Simulated run = simulate_text(
      "c1 y 0 1\nb1 0 y i=white_noise(2)\nc2 x 0 1\ng1 0 x y 0 1\niu 0 x 0\n.constrain iu {v(x)}\n"
      ".tran 1m 1 uic");
  EXPECT_LT(run.number("/measures/iu#worst/max"), 1e-12);
  EXPECT_NEAR(run.signal("i(iu#control)").paths.at(0).back(),
              -run.signal("v(y)").paths.at(0).back(), 1e-9);
  EXPECT_EQ(run.json().at("constraints").at("iu").at("ill_posed"), false);
}

TEST(Constraint, SaysWhenItsPromiseDoesNotApply) {
  const Simulated offset = simulate_text(wanderer("{v(x) - 1} epsilon=0.5 alpha=0.1"));
  EXPECT_THAT(offset.messages, HasSubstr("warning: the expression starts at -1"));
  EXPECT_FALSE(offset.json().at("constraints").at("iu").contains("promised_probability"));
  EXPECT_THAT(simulate_text(wanderer("{v(x)} gain=1k")).messages,
              HasSubstr("too fast for the noise grid"));

  // This noise is absent along the noise-free solution.
  const Simulated misled =
      simulate_text(wanderer("{v(x)} gain=50 epsilon=0.5") +
                    "c2 y 0 1\nb2 0 y i=white_noise(2)\nb3 0 x i=9*v(y)*white_noise(2)");
  EXPECT_THAT(misled.messages, HasSubstr("broken more often than its gain allows"));
}

TEST(Constraint, FaultyCardsAreRefusedAtTheirLine) {
  for (const auto& [card, reason] :
       {std::pair{"{v(x)}", "the constraint is ill-posed"},
        {"{v(x)} method=exact", "the method must be mean or bounded"},
        {"{v(x)} gain=0", "the gain must be above 0"},
        {"{v(x)} gain=1 epsilon=-1", "epsilon must be above 0"},
        {"{v(x)} epsilon=1 alpha=1", "alpha is a probability"},
        {"{v(x)} alpha=0.1", "alpha needs the bound"},
        {"{v(x)} alpha=0.1 epsilon=1 gain=1", "alpha decides the gain"},
        {"{v(x)} method=bounded", "method=bounded needs the bound"},
        {"{v(x)} method=bounded epsilon=1 alpha=0.1", "method=bounded holds on every path"},
        {"{v(x)} method=bounded epsilon=1 gain=1", "with a gain below 1.234"},
        {"{v(x) - 2} method=bounded epsilon=1", "the expression starts at -2"}}) {
    const Simulated run = attempt_text(wanderer(card));
    EXPECT_EQ(run.status, Status::bad_input) << card;
    EXPECT_THAT(run.messages, HasSubstr(std::string("test.cir:5: error: ") + reason));
  }
  EXPECT_THAT(attempt_text(wanderer("{v(x)} gain=1\n.constrain iu {v(x)} gain=2")).messages,
              HasSubstr("test.cir:6: error: iu is the control of another constraint"));
}

}  // namespace
}  // namespace hiss::analysis
