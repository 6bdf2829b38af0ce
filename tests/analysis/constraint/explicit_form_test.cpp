// The drift and the noise that are read off a circuit. With a weak gain, any error in the drift
// would let the constraint run away.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

constexpr double two_kt = 2 * 1.380649e-23 * 300.15;

/// The control is vu, and the run lasts 1 s.
Simulated run_without_noise(const std::string& circuit, const std::string& expression) {
  Simulated run = simulate_text(
      circuit + "\n.constrain vu {" + expression + "} gain=1\n.tran 0.2m 1", {.paths = 0});
  EXPECT_LT(largest_magnitude(run.signal("v(vu#constraint)").nominal), 1e-5);
  return run;
}

double final_drive(const Simulated& run) { return run.signal("v(vu#control)").nominal.back(); }
double intensity_of(const Simulated& run) { return run.number("/constraints/vu/intensity"); }

TEST(ExplicitForm, LowPassNeedsItsVoltagePlusRCTimesItsRate) {
  const Simulated run =
      run_without_noise("vu in 0 0\nr1 in x 2\nc1 x 0 3\ni1 0 x pwl(0 0 1 4)", "v(x) - cos(time)");
  EXPECT_NEAR(run.signal("v(x)").nominal.front(), 1, 1e-9);
  EXPECT_NEAR(final_drive(run), std::cos(1) - 2 * (3 * std::sin(1) + 4), 1e-4);
  EXPECT_NEAR(intensity_of(run) / (two_kt / 2 / 9), 1, 1e-12);
}

TEST(ExplicitForm, SeriesResistanceOfAnInductorIsEliminated) {
  for (const char* parts : {"l1 in a 3\nr1 a 0 2", "l1 in 0 3 rser=2"}) {
    const Simulated run =
        run_without_noise(std::string("vu in 0 0\n") + parts, "i(l1) - sin(time)");
    EXPECT_NEAR(final_drive(run), 2 * std::sin(1) + 3 * std::cos(1), 1e-4);
    EXPECT_NEAR(intensity_of(run) / (two_kt * 2 / 9), 1, 1e-12);
  }
}

TEST(ExplicitForm, FloatingCapacitorAndFloatingControl) {
  const Simulated run = run_without_noise("r0 low 0 1\nvu in low 0\nr1 in a 2\nc1 a b 3\nr2 b 0 4",
                                          "v(a,b) - sin(time)");
  EXPECT_NEAR(final_drive(run), std::sin(1) + 7 * 3 * std::cos(1), 1e-4);
  EXPECT_NEAR(intensity_of(run) / (two_kt / 7 / 9), 1, 1e-12);
}

// The load sees 1 F to ground and two of 2 F in series, of which the far one ends on a ramp.
TEST(ExplicitForm, CoupledCapacitorsAndAReferenceSource) {
  const Simulated run = run_without_noise(
      "vu in 0 0\nr1 in x 1\nc1 x 0 1\nc2 x y 2\nc3 y ref 2\nvref ref 0 pwl(0 0 2 2)",
      "v(x) - 3*v(ref)");
  EXPECT_NEAR(final_drive(run), 3 + (1 * 3 + 1 * (3 - 1)), 1e-4);
}

TEST(ExplicitForm, DiodeAddsItsCurrentAndItsShotNoise) {
  const Simulated run = run_without_noise(
      ".model dd d is=1n\nvu in 0 0\nr1 in x 1\nc1 x 0 1\nd1 x 0 dd", "v(x) - 0.5*time");
  const double current = 1e-9 * std::expm1(0.5 * 1.602176634e-19 / (two_kt / 2));
  EXPECT_NEAR(final_drive(run), 0.5 + 0.5 + current, 1e-4);
  EXPECT_NEAR(intensity_of(run) / (two_kt + 1.602176634e-19 * current), 1, 1e-3);
}

// The square law: 0.5 A needs 1 V over the threshold.
TEST(ExplicitForm, ControlMayActThroughATransistor) {
  const Simulated run = run_without_noise(
      ".model nn nmos vto=1 kp=1\nvdd top 0 5\nvu gate 0 1.5\nr1 top x 1\nc1 x 0 1\nm1 x gate 0 0 "
      "nn",
      "v(x) - 4.5");
  EXPECT_NEAR(final_drive(run), 2, 1e-6);
}

TEST(ExplicitForm, ControlKnowsEachPathsParameters) {
  const Simulated run = simulate_text(
      "vu in 0 0\nr1 in x {unif(1, 0.3)}\nc1 x 0 1\n.constrain vu {v(x) - time} gain=1\n.tran 1m 1",
      chaos_options(Variation::collocation, 2));
  EXPECT_NEAR(run.signal("v(vu#control)").sigma.back(), 0.3 / std::sqrt(3), 1e-9);
  EXPECT_LT(run.signal("v(x)").sigma.back(), 1e-9);
}

TEST(ExplicitForm, OtherCircuitsAreRefusedWithTheReason) {
  for (const auto& [circuit, reason] :
       {std::pair{"r1 in x 1\nr2 x 0 1", "v(x) is no state"},
        {"r1 in y 1\nc1 y 0 1\nr2 y x 1\nc2 x 0 1", "vu has no direct effect"},
        {"c1 in x 1\nc2 x 0 1\nr1 x 0 1", "the control vu sets v(in) outright"},
        {"v2 x 0 1\nr1 in x 1", "reads no state"},
        {"r1 in x 1\nc1 x 0 1\nc2 x 0 q=x*x*x", "of c2 is not constant"},
        {"r1 in x 1\nc1 x 0 1\nd1 x 0 dd\n.model dd d cjo=1p", "d1 stores a charge"},
        {"r1 in y 1\nd1 y x dd\nc1 x 0 1\nr2 x 0 1\n.model dd d", "carries white noise itself"},
        {"r1 in x 1\nc1 x 0 1\nb1 x 0 i=flicker_noise(1)", "switch off the noise flicker:b1"},
        {"r1 in x 1\nc1 x 0 1\nb1 x 0 i=idt(v(x))", "lies inside an element"},
        {"r1 in x 1\nc1 x 0 1\nb1 x 0 i=v(in)*white_noise(1)", "noise follows the control"}}) {
    const Simulated run =
        attempt_text(std::string(".constrain vu {v(x)} gain=1\nvu in 0 0\n.tran 1m 1\n") + circuit);
    EXPECT_EQ(run.status, Status::bad_input) << circuit;
    EXPECT_THAT(run.messages,
                HasSubstr("test.cir:2: error: the constraint is outside the explicit"));
    EXPECT_THAT(run.messages, HasSubstr(reason));
  }
}

}  // namespace
}  // namespace hiss::analysis
