#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

/// Means and sigmas must agree to a share of the largest sigma, on the same fixed steps.
template <class Run>
void expect_methods_to_agree(Run run_with, int degree, double step, double share) {
  Options options = chaos_options(Variation::collocation, degree);
  options.step = step;
  const Simulated collocation = run_with(options);
  options.variation = Variation::galerkin;
  const Simulated galerkin = run_with(options);
  ASSERT_EQ(collocation.status, Status::done) << collocation.messages;
  ASSERT_EQ(galerkin.result.time, collocation.result.time) << galerkin.messages;
  for (const results::SignalResult& expected : collocation.result.signals) {
    const results::SignalResult& found = galerkin.signal(expected.name);
    results::Series differences;
    for (std::size_t row = 0; row < found.mean.size(); ++row) {
      differences.push_back(found.mean[row] - expected.mean[row]);
      differences.push_back(found.sigma[row] - expected.sigma[row]);
    }
    EXPECT_LT(largest_magnitude(differences), share * largest_magnitude(expected.sigma))
        << expected.name;
  }
}

TEST(Galerkin, AgreesWithCollocationOnTheNonlinearOscillator) {
  expect_methods_to_agree(
      [](const Options& options) {
        return simulate_example("tolerance/nonlinear_oscillator.cir", options);
      },
      5, 1e-9, 1e-3);
}

TEST(Galerkin, AgreesWithCollocationOnTheModulator) {
  expect_methods_to_agree(
      [](const Options& options) { return simulate_example("tolerance/modulator.cir", options); },
      5, 1e-7, 1e-3);
}

TEST(Galerkin, AgreesWithCollocationOnATransistorWithCharges) {
  const std::string amplifier =
      ".model q npn bf={unif(150, 0.3)} cje=1p cjc=0.5p rb=50\nvcc cc 0 {unif(12, 0.05)}\n"
      "vin in 0 sin(0 10m 1meg)\nc1 in b 10n\nr1 cc b 47k\nr2 b 0 10k\nrc cc c 3.3k\nre e 0 1k\n"
      "ce e 0 100n\nq1 c b e q\n.save v(c) v(b) i(vcc)\n.tran 10n 3u";
  expect_methods_to_agree([&](const Options& options) { return simulate_text(amplifier, options); },
                          3, 1e-8, 1e-3);
}

// With y(0) = n^4 / 3, degree 1 starts from its mean, y = 1. Its coupled system for y' = -n y is
// v0' = -v1, v1' = -v0, whatever the grid: neither the true solution nor that of collocation.
TEST(Galerkin, SolvesTheCoupledSystemFromProjectedInitialValues) {
  Options options = chaos_options(Variation::galerkin, 1);
  options.step = 1e-4;
  const Simulated run = simulate_text(
      ".param n={agauss(0,1,1)}\nc1 y 0 1\ng1 y 0 y 0 {n}\n.ic v(y)={n*n*n*n/3}\n.tran 1m 1 uic",
      options);
  EXPECT_NEAR(run.signal("v(y)").mean.back(), std::cosh(1), 1e-6);
  EXPECT_NEAR(run.signal("v(y)").sigma.back(), std::sinh(1), 1e-6);
}

// (2 + p) z = 1 at degree 1 is 2 w0 + w1 / sqrt(3) = 1 and w0 / sqrt(3) + 2 w1 = 0. Projecting the
// true z would give a mean of ln(3) / 2 instead, which does not satisfy them.
TEST(Galerkin, StartsOnItsOwnConstraints) {
  const Simulated run =
      simulate_text("cy y 0 1 ic=1\ngy 0 z y 0 1\ngz z 0 z 0 {aunif(2, 1)}\n.tran 1m 1 uic",
                    chaos_options(Variation::galerkin, 1));
  EXPECT_NEAR(run.signal("v(z)").mean.front(), 6.0 / 11, 1e-12);
}

void expect_lost_index(const Simulated& run, bool is_lost) {
  EXPECT_EQ(run.status, is_lost ? Status::failed : Status::done) << run.messages;
  EXPECT_EQ(run.messages.find("loses index 1") != std::string::npos, is_lost) << run.messages;
  EXPECT_EQ(run.messages.find("Use vary=collocation") != std::string::npos, is_lost);
}

TEST(Galerkin, CounterexampleIsSingularAtEvenDegreesOnly) {
  for (int degree = 1; degree <= 8; ++degree) {
    expect_lost_index(
        attempt_example("tolerance/lost_index.cir", chaos_options(Variation::galerkin, degree)),
        degree % 2 == 0);
  }
}

// If z acts on y, the singular system has index 2, and steps could still be taken.
TEST(Galerkin, NoticesIndexTwoThoughItsStepsAreRegular) {
  for (int degree = 1; degree <= 4; ++degree) {
    expect_lost_index(attempt_text("cy y 0 1 ic=1\ngz y 0 z 0 0.01\ngp z 0 z 0 {agauss(0,1,1)}\n"
                                   "gy z 0 y 0 1\n.tran 1m 1 uic",
                                   chaos_options(Variation::galerkin, degree)),
                      degree % 2 == 0);
  }
}

// At degree 1, the Jacobian of (p + 2 - t) z has the eigenvalues 2 - t +- 1 / sqrt(3).
TEST(Galerkin, NoticesADeterminantThatChangesSign) {
  const Simulated run = attempt_text("i1 0 z 1\nb1 z 0 i=(aunif(0,1) + 2 - time)*v(z)\n.tran 1m 2",
                                     chaos_options(Variation::galerkin, 1));
  expect_lost_index(run, true);
  EXPECT_THAT(run.messages, HasSubstr("singularity at 1.423 s"));
}

TEST(Galerkin, TakesACircuitThatHasIndexTwoItself) {
  const Simulated run =
      simulate_text("v1 n 0 pwl(0 0 1 1)\nc1 n 0 {unif(1, 0.3)}\n.save i(v1)\n.tran 1m 1",
                    chaos_options(Variation::galerkin, 2));
  expect_lost_index(run, false);
  EXPECT_NEAR(run.signal("i(v1)").sigma.back(), 0.3 / std::sqrt(3), 1e-9);
}

}  // namespace
}  // namespace hiss::analysis
