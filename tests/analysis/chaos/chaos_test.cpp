// What collocation and Galerkin's method must both give.
#include <numbers>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

class Chaos : public testing::TestWithParam<Variation> {
 protected:
  static Options at_degree(int degree) { return chaos_options(GetParam(), degree); }
};

INSTANTIATE_TEST_SUITE_P(, Chaos, testing::Values(Variation::collocation, Variation::galerkin),
                         [](const auto& one) {
                           return one.param == Variation::galerkin ? "galerkin" : "collocation";
                         });

constexpr const char* divider = "v1 in 0 1\nr1 in out {unif(1k, 0.1)}\nr2 out 0 1k\n.tran 1m 1\n";

// y = exp(-2t - s n), with n a standard normal variable and s = 0.1 t sqrt(2). The steps are fixed
// and fine, so that their own error stays below that of degree 4.
TEST_P(Chaos, BenchmarkErrorFallsExponentiallyWithTheDegree) {
  const double variance = 2 * 0.3 * 0.3;
  const double mean = std::exp(-6 + variance / 2);
  const double sigma = mean * std::sqrt(std::expm1(variance));
  double last_error = 1;
  for (int degree = 1; degree <= 4; ++degree) {
    Options options = at_degree(degree);
    options.step = 2.5e-4;
    const Simulated run = simulate_example("tolerance/benchmark.cir", options);
    const double error = std::abs(run.signal("v(y)").sigma.back() / sigma - 1);
    EXPECT_LT(error, last_error / 5) << degree;
    last_error = error;
    if (degree == 4) {
      EXPECT_NEAR(run.signal("v(y)").mean.back() / mean, 1, 1e-5);
    }
  }
  EXPECT_LT(last_error, 1e-4);
}

// exp(-s n) = exp(s^2 / 2) sum of (-s)^k He_k(n) / k!, and the basis has He_k / sqrt(k!).
TEST_P(Chaos, BenchmarkCoefficientsAreThoseOfHermitesGeneratingFunction) {
  const Simulated run = simulate_example("tolerance/benchmark.cir", at_degree(5));
  const std::vector<results::Column>& columns = run.table("coefficients", "v(y)").columns;
  ASSERT_EQ(columns.size(), 1 + 21);
  const auto last_of = [&](const std::string& name) {
    const auto column = std::ranges::find(columns, name, &results::Column::name);
    return column == columns.end() ? NAN : column->values.back() / std::exp(-6 + 0.09);
  };
  EXPECT_NEAR(last_of("1"), 1, 1e-3);
  EXPECT_NEAR(last_of("He1(a)"), -0.3, 1e-4);
  EXPECT_NEAR(last_of("He2(b)"), 0.09 / std::numbers::sqrt2, 1e-4);
  EXPECT_NEAR(last_of("He2(a)*He1(b)"), -0.027 / std::numbers::sqrt2, 1e-4);
  EXPECT_THAT(run.messages, HasSubstr("runs without noise"));
  EXPECT_THAT(run.messages, Not(HasSubstr("warning")));
}

TEST_P(Chaos, LinearOscillatorMatchesTheIntegralOfItsClosedForm) {
  constexpr int parts = 2000;
  constexpr double stop = 250e-9;
  double mean = 0, square = 0;
  for (int k = 0; k < parts; ++k) {
    const double decay = 1 / (2 * (80 + 40 * (k + 0.5) / parts) * 1e-9);
    const double frequency = std::sqrt(1e15 - decay * decay);
    const double u = -0.1 / 1e-9 / frequency * std::exp(-decay * stop) * std::sin(frequency * stop);
    mean += u / parts;
    square += u * u / parts;
  }
  Options options = at_degree(5);
  options.stop_time = stop;
  options.step = 5e-11;
  const Simulated run = simulate_example("tolerance/linear_oscillator.cir", options);
  EXPECT_NEAR(run.signal("v(u)").mean.back() / mean, 1, 1e-4);
  EXPECT_NEAR(run.signal("v(u)").sigma.back() / std::sqrt(square - mean * mean), 1, 1e-4);
}

// a + 2 b + 3 a b has the variances 1, 4 / 3 and 3, with a normal and b uniform.
TEST_P(Chaos, SobolSharesSplitTheVarianceOfAPolynomial) {
  const Simulated run = simulate_text(
      ".param a={agauss(0,1,1)} b={aunif(0,1)}\nv1 n 0 {a + 2*b + 3*a*b}\nr1 n 0 1\n.tran 1m 1",
      at_degree(3));
  const double whole = 1 + 4.0 / 3 + 3;
  EXPECT_NEAR(run.signal("v(n)").sigma.back(), std::sqrt(whole), 1e-12);
  EXPECT_NEAR(run.number("/chaos/signals/v(n)/sobol/a/share"), 1 / whole, 1e-12);
  EXPECT_NEAR(run.number("/chaos/signals/v(n)/sobol/a/total"), 4 / whole, 1e-12);
  const results::Table& table = run.table("sobol", "v(n)");
  EXPECT_THAT(table.row_labels, testing::ElementsAre("a", "b"));
  EXPECT_NEAR(table.columns.at(0).values.at(1), 4.0 / 3 / whole, 1e-12);
}

TEST_P(Chaos, EachInstanceHasItsOwnVariableOnASparseGrid) {
  std::string deck = ".subckt part a b\nr1 a b {gauss(1k, 0.01, 1)}\n.ends\ni1 0 n0 1m\n";
  for (int k = 0; k < 6; ++k) {
    deck += "x" + std::to_string(k) + " n" + std::to_string(k) + " n" + std::to_string(k + 1) +
            " part\n";
  }
  const Simulated run = simulate_text(deck + "v1 n6 0 0\n.tran 1m 1", at_degree(2));
  EXPECT_EQ(run.json().at("chaos").at("grid"), "sparse");
  EXPECT_NEAR(run.signal("v(n0)").mean.back(), 6, 1e-6);
  EXPECT_NEAR(run.signal("v(n0)").sigma.back(), 0.01 * std::sqrt(6), 1e-8);
  EXPECT_EQ(run.signal("v(n6)").sigma.back(), 0);
}

TEST_P(Chaos, TwoPointVariablesAreExact) {
  const Simulated run =
      simulate_text("v1 in 0 1\nr1 in out {limit(2, 1)}\nr2 out 0 1\n.tran 1m 1", at_degree(3));
  EXPECT_NEAR(run.signal("v(out)").mean.back(), (0.5 + 0.25) / 2, 1e-12);
  EXPECT_NEAR(run.signal("v(out)").sigma.back(), (0.5 - 0.25) / 2, 1e-12);
  EXPECT_THAT(run.messages, Not(HasSubstr("warning")));
}

// The output falls with the resistor, so its quantiles are the resistor's, the other way round.
// One of 4096 points is 1/4096 of the range of 0.05, and so is one bin.
TEST_P(Chaos, QuantilesAreThoseOfTheParameter) {
  Options options = at_degree(4);
  options.quantile_levels = {0.025, 0.5, 0.84};
  const Simulated run = simulate_text(divider, options);
  for (std::size_t k = 0; k < 3; ++k) {
    EXPECT_NEAR(run.signal("v(out)").quantiles.at(k).back(),
                1 / (2.1 - 0.2 * options.quantile_levels[k]), 2 * 0.05 / 4096);
  }
}

// The crossing comes at R C ln 2.
TEST_P(Chaos, MeasuresAreExpandedUnlessTheyJump) {
  const Simulated run = simulate_text(
      "r1 n 0 {unif(1, 0.1)}\nc1 n 0 1 ic=1\n.measure tran half when v(n)=0.5\n"
      ".measure tran late param={half > 0.7}\n.measure tran rare when v(n)=0.36\n.tran 1m 1 uic",
      at_degree(4));
  EXPECT_NEAR(run.number("/measures/half/mean"), std::numbers::ln2, 1e-5);
  EXPECT_NEAR(run.number("/measures/half/std"), 0.1 * std::numbers::ln2 / std::sqrt(3), 1e-5);
  EXPECT_THAT(run.messages, HasSubstr("no measure late: a condition jumps"));
  EXPECT_THAT(run.messages, HasSubstr("no measure rare: it does not trigger at every node"));
}

TEST_P(Chaos, WarnsWhenTheHighestDegreeCarriesMuch) {
  const Simulated run =
      simulate_text("v1 n 0 {sgn(aunif(0, 1))}\nr1 n 0 1\n.tran 1m 1", at_degree(3));
  EXPECT_THAT(run.messages, HasSubstr("the highest degree, 3, still carries much"));
}

TEST_P(Chaos, RefusesAnExpansionTooLargeToRun) {
  for (const auto& [degree, reason] : {std::pair{20, "10626 polynomials"}, {12, "lower degree"}}) {
    const Simulated run = attempt_example("tolerance/filter.cir", at_degree(degree));
    EXPECT_EQ(run.status, Status::bad_input);
    EXPECT_THAT(run.messages, HasSubstr(reason));
  }
}

TEST_P(Chaos, NamesANodeWhoseValuesAreIllegal) {
  const Simulated run = attempt_text(
      ".model dd d is={gauss(1f, 0.5, 1)}\ni1 0 n 1m\nd1 n 0 dd\n.tran 1m 1", at_degree(3));
  EXPECT_EQ(run.status, Status::bad_input);
  EXPECT_THAT(run.messages,
              testing::ContainsRegex("not valid with dd.is at -2.* sigma: test.cir:2"));
}

// x' = x^2 ends at the time 1 / x(0), which is before the stop time for some nodes only.
TEST_P(Chaos, OneFailedNodeFailsTheRun) {
  const Simulated run = attempt_text(
      "c1 x 0 1\nb1 0 x i=v(x)*v(x)\n.ic v(x)={unif(1, 0.5)}\n.tran 1m 0.8 uic", at_degree(3));
  EXPECT_EQ(run.status, Status::failed) << run.messages;
  EXPECT_FALSE(run.has_result());
}

TEST_P(Chaos, ThreadsDoNotChangeABit) {
  Options options = at_degree(2);
  options.quantile_levels = {0.16};
  options.threads = 1;
  const Simulated alone = simulate_example("tolerance/filter.cir", options);
  options.threads = 3;
  const Simulated together = simulate_example("tolerance/filter.cir", options);
  EXPECT_EQ(alone.signal("v(out)").sigma, together.signal("v(out)").sigma);
  EXPECT_EQ(alone.signal("v(out)").quantiles, together.signal("v(out)").quantiles);
}

TEST_P(Chaos, AThinnedResultEndsOnTheSameValues) {
  Options options = at_degree(2);
  const Simulated whole = simulate_example("tolerance/filter.cir", options);
  options.memory_budget = 200'000;
  const Simulated thinned = simulate_example("tolerance/filter.cir", options);
  EXPECT_LT(thinned.result.time.size(), whole.result.time.size() / 2);
  EXPECT_NEAR(thinned.signal("v(out)").sigma.back(), whole.signal("v(out)").sigma.back(), 1e-12);
}

TEST_P(Chaos, StopsWhenInterrupted) {
  std::atomic<bool> stop = false;
  const Simulated run = attempt_text(divider, at_degree(3), {&stop, [&](double) { stop = true; }});
  EXPECT_EQ(run.status, Status::interrupted);
}

TEST(Collocation, WarnsOfCornersThatTheStoredRowsMiss) {
  const Simulated run = simulate_text(
      "v1 in 0 pulse(0 1 {unif(0.5, 0.1)} 0.1)\nr1 in n {unif(1, 0.1)}\nc1 n 0 1\n.tran 1m 1",
      chaos_options(Variation::collocation, 4));
  EXPECT_THAT(run.messages, HasSubstr("test.cir:2: warning: the corners of this source move"));
}

}  // namespace
}  // namespace hiss::analysis
