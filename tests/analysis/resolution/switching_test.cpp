// Ideal switches and comparisons pass on a jitter that is far shorter than the step.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

/// A ramp of 1 V/us carries kT/C of 1 nF, which is a jitter of 2 ps as it passes 0.5 V. From then
/// on, the load charges 1 nF with 1 mA.
std::string ramp_into(const std::string& load) {
  return "vin in 0 pwl(0 0 1u 1)\nr1 in a 10\nc1 a 0 1n\nc2 out 0 1n\n.save v(out)\n.tran 1n 1u "
         "uic\n" +
         load;
}

TEST(Jumps, EachPathHasItsOwnTiming) {
  const double sigma = std::sqrt(room_kt / 1e-9);
  for (const char* load :
       {"b1 0 out i=v(a) > 0.5 ? 1m : 0\n", "b1 0 out i=1m*u(v(a)-0.5)\n",
        "vh h 0 1k\ns1 h out a 0 key noisy=0\n.model key sw vt=0.5 ron=1meg roff=1e18\n"}) {
    const Simulated linear = simulate_text(ramp_into(load), {.covariance = true});
    EXPECT_NEAR(linear.number("/signals/v(out)/std") / sigma, 1, 0.01) << load;
    for (const std::optional<double> step : {std::optional<double>(), std::optional(1e-9)}) {
      const Simulated run = simulate_text(ramp_into(load), {.paths = 1024, .step = step});
      EXPECT_NEAR(std::pow(run.number("/signals/v(out)/std") / sigma, 2), 1,
                  variance_tolerance(1024))
          << load;
    }
  }
}

// The charge's variance grows by half the density, and the ramp rises by 1 V/us.
TEST(Jumps, MeasuresSeeThatTiming) {
  const std::string deck =
      "i1 0 a 1u\nbn 0 a i=white_noise(4e-30)\nc1 a 0 1p ic=0\nb1 out 0 v=v(a) > 1 ? 5 : 0\n"
      ".measure tran duty avg v(out)\n.measure tran edge when v(out)=2.5\n.tran 10n 2u uic\n";
  const double jitter = std::sqrt(4e-30 / 2 * 1e-6) / 1e-12 / 1e6;
  const Simulated run = simulate_text(deck, {.paths = 1024});
  EXPECT_NEAR(std::pow(run.number("/measures/edge/std") / jitter, 2), 1, variance_tolerance(1024));
  EXPECT_NEAR(run.number("/measures/duty/std") / run.number("/measures/edge/std"), 5 / 2e-6, 2e4);
  EXPECT_NEAR(simulate_text(deck, {.covariance = true}).number("/measures/edge/std") / jitter, 1,
              0.01);
}

}  // namespace
}  // namespace hiss::analysis
