// vary=sampling. Statistical bounds are four standard errors.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

constexpr int sampled_paths = 2048;

Options sampling_options() {
  return {.paths = sampled_paths, .seed = 7, .variation = Variation::sampling};
}

/// The standard error of a sigma over that sigma, for a law of this kurtosis.
double sigma_error(double kurtosis) { return std::sqrt((kurtosis - 1) / (4.0 * sampled_paths)); }

TEST(Sampling, DrawsEachLawIndependently) {
  Options options = sampling_options();
  options.probes = {"v(n)", "v(u)", "v(s)", "v(n,u)"};
  const Simulated run = simulate_text(
      "vn n 0 {agauss(1, 3, 3)}\nvu u 0 {aunif(1, sqrt(3))}\nvs s 0 {limit(1, 1)}\n.tran 1m 1",
      options);
  for (const char* name : {"v(n)", "v(u)", "v(s)"})
    EXPECT_NEAR(run.signal(name).mean.back(), 1, 4 / std::sqrt(sampled_paths)) << name;
  EXPECT_NEAR(run.signal("v(n)").sigma.back(), 1, 4 * sigma_error(3));
  EXPECT_NEAR(run.signal("v(u)").sigma.back(), 1, 4 * sigma_error(1.8));
  EXPECT_NEAR(run.signal("v(n,u)").sigma.back() / std::sqrt(2), 1, 4 * sigma_error(2.7));
  for (const results::Series& path : run.signal("v(s)").paths)
    EXPECT_EQ(std::abs(path.back() - 1), 1);
}

TEST(Sampling, VariancesOfNoiseAndToleranceAdd) {
  const Simulated run = simulate_text(
      "v1 in 0 {agauss(1, 64u, 1)}\nr1 in n 1k\nc1 n 0 1p\n.tran 10p 10n", sampling_options());
  const double sigma = std::sqrt(64e-6 * 64e-6 + 1.380649e-23 * 300.15 / 1e-12);
  EXPECT_NEAR(run.signal("v(n)").sigma.back() / sigma, 1, 4 * sigma_error(3));
}

TEST(Sampling, APathDoesNotDependOnThePathCount) {
  Options options = sampling_options();
  options.paths = 8;
  const Simulated few = simulate_example("tolerance/benchmark.cir", options);
  options.paths = 40;
  EXPECT_EQ(simulate_example("tolerance/benchmark.cir", options).signal("v(y)").paths,
            few.signal("v(y)").paths);
}

// The saturation current is negative below -2 sigma, which has a probability of 2.275%.
TEST(Sampling, CountsPathsWhoseValuesAreIllegal) {
  Options options = sampling_options();
  options.noise_scale = 0;
  const Simulated run =
      attempt_text(".model dd d is={gauss(1f, 0.5, 1)}\ni1 0 n 1m\nd1 n 0 dd\n.tran 1m 1", options);
  const double expected = 0.02275 * sampled_paths;
  EXPECT_NEAR(run.facts().failed_paths, expected, 4 * std::sqrt(expected));
  EXPECT_EQ(run.status, Status::failed);
}

TEST(Sampling, ParametersAreNominalWithoutIt) {
  const Simulated run = simulate_text("v1 n 0 {agauss(2, 1, 1)}\n.tran 1m 1");
  EXPECT_EQ(run.signal("v(n)").mean.back(), 2);
  EXPECT_THAT(run.messages, HasSubstr("nominal values without vary: v1"));
}

}  // namespace
}  // namespace hiss::analysis
