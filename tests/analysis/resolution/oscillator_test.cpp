// An oscillator's jitter and swing do not depend on how the steps fall.
#include <numbers>

#include <fmt/core.h>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

std::string ring_loaded_with(double load) {
  return fmt::format(
      "vdd vdd 0 1.8\n.model n nmos vto=0.45 kp=200u\n.model p pmos vto=-0.45 kp=80u\n"
      ".subckt inv a y vdd\nmn y a 0 0 n w=4u l=1u\nmp y a vdd vdd p w=8u l=1u\nc y 0 {}\n.ends\n"
      "x0 a b vdd inv\nx1 b c vdd inv\nx2 c d vdd inv\nx3 d e vdd inv\nx4 e a vdd inv\n"
      ".ic v(a)=0\n.save v(a)\n.tran 10p {}\n"
      ".measure tran span trig v(a) val=0.9 rise=5 targ v(a) val=0.9 rise=45\n",
      load, load * 1.6e6);
}

TEST(Oscillators, ARingAccumulatesWhatTheAdjointSaysAtEveryLoad) {
  std::optional<double> per_farad;
  for (const double load : {17e-15, 23e-15, 30e-15, 41e-15, 50e-15}) {
    const std::string deck = ring_loaded_with(load);
    const double linear = simulate_text(deck, {.covariance = true}).number("/measures/span/std");
    // The load only stretches time, so the variance is in proportion to it.
    per_farad = per_farad.value_or(linear * linear / load);
    EXPECT_NEAR(linear * linear / load / *per_farad, 1, 0.02) << load;

    const Simulated run = simulate_text(deck, {.paths = 128});
    EXPECT_THAT(run.messages, is_calm()) << load;
    EXPECT_NEAR(std::pow(run.number("/measures/span/std") / linear, 2), 1, variance_tolerance(128))
        << load;
  }
}

TEST(Oscillators, ASteepEdgeAddsNoJitter) {
  const Simulated run = simulate_text(
      "b1 x 0 v=5*tanh(100*(v(p)-v(c)))\nro x out 10 noisy=0\nco out 0 1n\nr1 out p 10k noisy=0\n"
      "r2 p 0 10k noisy=0\nr3 out c 10k\nc1 c 0 1n ic=0.1\n.tran 20n 300u uic\n.save v(c)\n",
      {.paths = 32, .jitter = {"v(c)"}, .analyse_from = 30e-6});
  // Each half period gathers 8/9 of kT/C, and ends on a slope of 2.5 V in 10 us.
  const double expected = std::sqrt(2 * (8.0 / 9) * room_kt / 1e-9) / 2.5e5;
  EXPECT_NEAR(std::pow(run.number("/jitter/v(c)/period_jitter") / expected, 2), 1,
              variance_tolerance(32 * run.number("/jitter/v(c)/cycles")));
}

// Van der Pol's oscillator with a swing of 1 V. Its phase diffuses by kT / (R C^2) a second.
TEST(Oscillators, OneThatOnlyNoiseStartsHasItsJitter) {
  const Simulated run = simulate_text(
      "l1 a 0 1u\nc1 a 0 1n\nr1 a 0 1k\nb1 0 a i=(2*v(a)-4/3*v(a)*v(a)*v(a))/1k\n.tran 10n 100u\n",
      {.paths = 16, .jitter = {"v(a)"}});
  const double omega = 1 / std::sqrt(1e-6 * 1e-9);
  const double variance = room_kt / (1e3 * 1e-18) * 2 * std::numbers::pi / std::pow(omega, 3);
  EXPECT_NEAR(std::pow(run.number("/jitter/v(a)/period_jitter"), 2) / variance, 1,
              variance_tolerance(16 * run.number("/jitter/v(a)/cycles")));
}

TEST(Oscillators, OneThatLongStepsHideIsNamedAndDoesNotStartLate) {
  const Simulated run = simulate_text(
      "l1 a 0 1u\nc1 a 0 1n\nr1 a 0 1k\nb1 0 a i=2m*tanh(v(a))\n.tran 1m 1\n", {.paths = 16});
  EXPECT_THAT(run.messages, HasSubstr("warning: the circuit is unstable"));
  EXPECT_LT(largest_magnitude(run.signal("v(a)").sigma), 1e-3);
}

TEST(Resonators, KeepTheirSwing) {
  const Simulated run = simulate_text(
      "l1 a 0 1u\nc1 a 0 1n ic=1\nr1 a 0 100k\n.tran 10n 40u uic\n"
      ".measure tran late max v(a) from=39.8u to=40u\n",
      {.paths = 16});
  EXPECT_NEAR(run.number("/measures/late/nominal") / std::exp(-39.9e-6 / (2 * 1e5 * 1e-9)), 1,
              0.01);
  EXPECT_THAT(run.messages, is_calm());
}

}  // namespace
}  // namespace hiss::analysis
