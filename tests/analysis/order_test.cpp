// Orders of convergence, against exact solutions.
#include <gtest/gtest.h>

#include "analysis/convergence/convergence.hpp"
#include "solver/block/block.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

using solver::fixed_schedule;
using solver::Schedule;
using solver::Step;

DeckPointer brownian_deck() {
  netlist::Diagnostics diagnostics;
  return netlist::read_deck(HISS_SOURCE_DIR "/examples/geometric-brownian.cir", diagnostics);
}

/// The strong error at t = 1 against X = exp((-1 - epsilon^2/2) t + epsilon W).
double strong_error(Method method, double epsilon, const Schedule& schedule) {
  netlist::Diagnostics diagnostics;
  const Problem problem =
      prepare(brownian_deck(),
              {.method = method, .step = 1, .fmax = 1 << 14, .parameters = {{"epsilon", epsilon}}},
              diagnostics);
  const noise::NoisePlan plan(problem.circuit->structure.processes, {problem.timing.spacing, 1}, 1,
                              1);
  constexpr int blocks = 8;
  double squares = 0;
  for (int block = 0; block < blocks; ++block) {
    const Lanes end =
        run_block(problem, {schedule}, {problem.circuit, &plan, block}, {}).stored.back();
    const Lanes wiener = *noise::NoisePath(plan, block).mean_over(0, 1);
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      squares +=
          std::pow(end[lane] - std::exp(-1 - epsilon * epsilon / 2 + epsilon * wiener[lane]), 2);
    }
  }
  return std::sqrt(squares / (blocks * numeric::lane_count));
}

Schedule even_steps(int count) { return fixed_schedule({.stop = 1, .fixed_step = 1.0 / count}); }

/// Each step is twice or half the last.
Schedule uneven_steps(int count) {
  Schedule schedule;
  for (const Step& step : even_steps(count)) {
    schedule.push_back({step.end - 2.0 / 3 / count, step.restart});
    schedule.push_back({step.end});
  }
  return schedule;
}

double order_between(Method method, double epsilon, int coarse, int fine,
                     Schedule (*steps)(int) = even_steps) {
  return std::log(strong_error(method, epsilon, steps(coarse)) /
                  strong_error(method, epsilon, steps(fine))) /
         std::log(1.0 * fine / coarse);
}

TEST(Order, EulerIsOneUnderSmallNoise) {
  EXPECT_NEAR(order_between(Method::euler, 1e-3, 32, 2048), 1, 0.02);
}

TEST(Order, TwoStepAndTrapezoidalTurnFromTwoToOneUnderSmallNoise) {
  for (const Method method : {Method::bdf2, Method::trapezoidal}) {
    EXPECT_NEAR(order_between(method, 1e-4, 32, 256), 2, 0.1) << name_of(method);
    // The term in epsilon h outweighs the other two where epsilon^2 < h < epsilon.
    EXPECT_NEAR(order_between(method, 1e-3, 8192, 32768), 1, 0.15) << name_of(method);
  }
}

TEST(Order, IsOneHalfUnderLargeNoise) {
  EXPECT_NEAR(order_between(Method::bdf2, 0.5, 64, 4096), 0.5, 0.1);
}

TEST(Order, IsTwoAtVariableSteps) {
  for (const Method method : {Method::bdf2, Method::trapezoidal}) {
    EXPECT_NEAR(order_between(method, 1e-6, 32, 256, uneven_steps), 2, 0.05) << name_of(method);
  }
}

TEST(Order, TheStudyFindsTheErrorsOfTheClosedForm) {
  netlist::Diagnostics diagnostics;
  const ConvergenceStudy study =
      study_convergence(brownian_deck(), {.paths = 16, .step = 1.0 / 512}, 3, {}, diagnostics);
  const std::vector<ConvergenceStudy::Curve>& curves = study.signals.at(0).curves;
  ASSERT_EQ(curves.size(), 3U);
  // Euler's error is h t exp(-t) / 2, largest at t = 1.
  EXPECT_NEAR(curves[0].errors.back() / (0.5 / 512 * std::exp(-1)), 1, 0.01);
  EXPECT_NEAR(curves[0].order(2), 1, 0.02);
  EXPECT_NEAR(curves[1].order(1), 2, 0.1);
  EXPECT_NEAR(curves[2].order(1), 2, 0.1);
}

TEST(StepControl, ErrorFallsWithTheTolerance) {
  // A decay, which the longest step would leave at two time constants a step.
  const auto error_at = [](double reltol) {
    const Simulated run = simulate_text("c1 a 0 1 ic=1\nr1 a 0 1\n.tran 2 2000 uic\n",
                                        {.paths = 0, .reltol = reltol, .probes = {"v(a)"}});
    double worst = 0;
    for (std::size_t row = 0; run.result.time[row] < 20; ++row)
      worst = std::max(worst,
                       std::abs(run.signal("v(a)").nominal[row] - std::exp(-run.result.time[row])));
    return worst;
  };
  const double loose = error_at(1e-4);
  EXPECT_LT(loose, 0.01);
  EXPECT_NEAR(std::log10(loose / error_at(1e-6)), 2 * 2.0 / 3, 0.2);  // an error per step of h^3
}

TEST(StepControl, LandsOnCornersAndGridPoints) {
  const Simulated run =
      simulate_text("v1 a 0 pulse(0 1 0.3333u 17n 19n 0.2u)\nr1 a b 1k\nc1 b 0 10p\n.tran 1n 1u\n",
                    {.paths = 16});
  const auto lands_on = [&](double time) {
    return std::ranges::any_of(run.result.time,
                               [&](double t) { return std::abs(t - time) < 1e-18; });
  };
  for (const double corner : {333.3e-9, 350.3e-9, 550.3e-9, 569.3e-9})
    EXPECT_TRUE(lands_on(corner)) << corner;
  for (int k = 0; k <= 1000; ++k) EXPECT_TRUE(lands_on(k * 1e-9)) << k;
}

TEST(StepControl, DoesNotTakeNoiseForError) {
  for (const char* deck :
       {"r1 a 0 1meg\nc1 a 0 1f\n", "r1 a 0 1meg\n", "r1 a b 1meg\nr2 a 0 1k\nc1 b 0 1f\n"}) {
    for (const Method method : {Method::euler, Method::bdf2, Method::trapezoidal}) {
      EXPECT_LE(simulate_text(std::string(deck) + ".tran 1n 1u\n",
                              {.paths = 16, .method = method, .fmax = 5e8})
                    .facts()
                    .steps,
                1010)
          << deck;
    }
  }
}

}  // namespace
}  // namespace hiss::analysis
