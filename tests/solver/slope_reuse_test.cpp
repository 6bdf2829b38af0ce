// Steps on kept slopes against the same paths with fresh ones.
#include <gtest/gtest.h>

#include "tests/support/simulation.hpp"

namespace hiss::test {
namespace {

constexpr std::array slope_decks{
    // A bipolar stage that a burst wakes from rest.
    "vcc vcc 0 5\nvin in 0 sin(0.7 40m 5meg 200n)\nrb in b 1k\nq1 out b 0 n\nrc vcc out 1k\n"
    "cl out 0 0.2p\n.model n npn is=1e-15 cje=50f cjc=20f tf=20p rb=50\n.tran 0.1n 500n\n",
    // A source follower whose output hardly stores charge, so that its noise follows its slopes.
    "vdd vdd 0 2\nvin in 0 sin(1.2 0.3 3meg)\nm1 vdd in out 0 n w=2u l=0.2u\nrs out 0 100k\n"
    ".model n nmos level=54 version=4.8\n.tran 0.1n 500n\n"};

TEST(KeptSlopes, ChangeNoPathAndNoSigmaByMoreThanTheirTolerance) {
  analysis::Options options{.paths = 16, .step = 1e-10, .probes = {"v(out)"}, .kept_paths = 16};
  for (const std::string deck : slope_decks) {
    const Simulated kept = simulate_text(deck, options);
    const Simulated fresh = simulate_text(deck + "bapart apart 0 v=1\n", options);
    EXPECT_GT(kept.counters.steps_on_kept_slopes, 1000) << deck;  // of 5000
    EXPECT_EQ(fresh.counters.steps_on_kept_slopes, 0);

    const results::SignalResult &ours = kept.signal("v(out)"), &truth = fresh.signal("v(out)");
    constexpr std::size_t window = 250;
    for (std::size_t first = 1; first + window <= kept.result.time.size(); first += window) {
      double error = 0, our_variance = 0, variance = 0;
      for (std::size_t row = first; row < first + window; ++row) {
        for (std::size_t path = 0; path < truth.paths.size(); ++path)
          error += std::pow(ours.paths[path][row] - truth.paths[path][row], 2) / 16;
        our_variance += std::pow(ours.sigma[row], 2);
        variance += std::pow(truth.sigma[row], 2);
      }
      EXPECT_LT(std::sqrt(error / variance), 0.03) << first << deck;
      EXPECT_NEAR(std::sqrt(our_variance / variance), 1, 0.004) << first << deck;
    }
  }
}

}  // namespace
}  // namespace hiss::test
