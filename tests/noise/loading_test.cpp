// Linear functions of the noise have the variance that they claim, and shifts move them by it.
#include <cmath>

#include <gtest/gtest.h>

#include "noise/noise_path.hpp"

namespace hiss::noise {
namespace {

class Loadings : public testing::Test {
 protected:
  static constexpr double stop = 20, scale = 3;

  Loadings() {
    for (int cell = 21; cell >= 2; --cell)
      weights.white.reach(cell)[1] = static_cast<float>(std::sin(cell));
    for (int cell = 15; cell >= 4; --cell) {
      weights.gridded.reach(cell)[0] = 0.2F;
      weights.gridded.reach(cell)[1] = static_cast<float>(std::cos(0.3 * cell));
    }
    for (int period = 5; period >= 0; --period) *weights.held[2].reach(period) = 1;
  }

  [[nodiscard]] numeric::Lanes value_on(std::int64_t block,
                                        const Steering* steering = nullptr) const {
    return NoisePath(plan, block, steering).weigh(std::array{&weights}, 0).front();
  }

  const std::vector<Process> processes{White{}, White{}, Flicker{}, Telegraph{3, 1},
                                       Held{.period = 2.5}};
  const NoisePlan plan{processes,
                       {1, 0.01},
                       7,
                       scale,
                       std::make_shared<const std::vector<double>>(std::vector{3.2, 3.7})};
  Loading weights{2, 3};
};

TEST_F(Loadings, HaveAMeanOfZeroAndTheVarianceOfTheirCovariance) {
  constexpr int blocks = 2000;
  constexpr double count = blocks * numeric::lane_count;
  double sum = 0;
  double squares = 0;
  for (int block = 0; block < blocks; ++block) {
    for (const double value : value_on(block).lane) sum += value, squares += value * value;
  }
  const double variance = dot(weights, plan.covariance_with(weights, stop));
  EXPECT_NEAR(sum / count, 0, 4 * std::sqrt(variance / count));
  EXPECT_NEAR(squares / count / variance, 1, 4 * std::sqrt(2 / count));
}

TEST_F(Loadings, AShiftAlongTheCovarianceAddsTheVarianceInItsLaneAlone) {
  plan.keep_normal_part(weights);
  const Loading shift = plan.covariance_with(weights, stop);
  Steering steering{.spread = 2};
  steering.shifts[5] = {&shift, 0.5};
  const numeric::Lanes plain = value_on(1), steered = value_on(1, &steering);
  EXPECT_NEAR(steered[5], 2 * plain[5] + 0.5 * dot(weights, shift), 1e-9);
  EXPECT_NEAR(steered[6], 2 * plain[6], 1e-9);
}

TEST_F(Loadings, APathsOwnValuesAsAShiftRepeatIt) {
  plan.keep_normal_part(weights);
  const Loading own = NoisePath(plan, 4).values_of(9, 0, stop);
  Steering steering{.spread = 0};
  steering.shifts[0] = {&own, 1};
  EXPECT_NEAR(value_on(0, &steering)[0], value_on(4)[9], 1e-5);
}

}  // namespace
}  // namespace hiss::noise
