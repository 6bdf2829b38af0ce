#include <cmath>
#include <complex>
#include <numbers>

#include <gtest/gtest.h>

#include "noise/noise_path.hpp"

namespace hiss::noise {
namespace {

TEST(BrownianPath, IsTheSameWhateverTheSteps) {
  const Process white[] = {White{}, White{}, White{}};
  const NoisePlan plan(white, {0.25, 1}, 3, 1);
  const auto integral = [&](const std::vector<double>& ends) {
    NoisePath path(plan, 5);
    double sum = 0;
    double start = 0;
    for (const double end : ends) {
      sum += path.mean_over(start, end)[2][9] * (end - start);
      start = end;
    }
    return sum;
  };
  const double whole = integral({2});
  EXPECT_NE(whole, 0);
  EXPECT_NEAR(integral({0.1, 0.2, 0.25, 0.9, 1.0, 1.01, 2}), whole, 1e-14);
  EXPECT_NEAR(integral({0.5, 0.6, 2}), whole, 1e-14);
}

TEST(BrownianPath, ExtraPointsMakeIndependentIncrements) {
  constexpr int blocks = 500;
  const Process white[] = {White{}};
  const auto points = std::make_shared<const std::vector<double>>(std::vector{0.1, 0.4});
  const NoisePlan plan(white, {1, 1}, 3, 1, points);
  const std::array ends{0.0, 0.1, 0.4, 1.0, 2.0};
  std::array<double, 5> variances{};  // of the path at those times
  for (int block = 0; block < blocks; ++block) {
    NoisePath path(plan, block);
    numeric::Lanes sums{};
    for (std::size_t k = 1; k < ends.size(); ++k) {
      const numeric::Lanes mean = path.mean_over(ends.at(k - 1), ends.at(k))[0];
      for (int lane = 0; lane < numeric::lane_count; ++lane) {
        sums[lane] += mean[lane] * (ends.at(k) - ends.at(k - 1));
        variances.at(k) += sums[lane] * sums[lane] / (blocks * numeric::lane_count);
      }
    }
  }
  for (std::size_t k = 1; k < ends.size(); ++k)
    EXPECT_NEAR(variances.at(k) / ends.at(k), 1,
                4 * std::sqrt(2.0 / (blocks * numeric::lane_count)));
}

TEST(Flicker, FollowsItsPowerLawFromFminOn) {
  const Band band{0.5e-9, 10};
  for (const double exponent : {0.5, 0.8, 1.0, 1.2, 1.5, 2.0}) {
    const std::vector<Relaxation> terms = flicker_relaxations({exponent}, band);
    for (int k = 0; k <= 70; ++k) {
      const double frequency = band.lowest_frequency * std::pow(10, k / 10.0);
      EXPECT_NEAR(density_of(terms, band, frequency) * std::pow(frequency, exponent), 1, 0.03)
          << exponent << " at " << frequency;
    }
  }
}

TEST(Flicker, HasThePowerLnTenInItsLowestDecade) {
  // A Hann window over eight periods of fmin; the decade's bins are 8 to 80.
  constexpr int length = 2048;
  constexpr int blocks = 30;
  const Process flicker[] = {Flicker{1}};
  const NoisePlan plan(flicker, {1, 8.0 / length}, 11, 1);
  double sum = 0;
  double squares = 0;
  std::vector<std::complex<double>> turns(length);
  for (int k = 0; k < length; ++k) turns[k] = std::polar(1.0, 2 * std::numbers::pi * k / length);
  for (int block = 0; block < blocks; ++block) {
    NoisePath path(plan, block);
    numeric::LaneVector record;
    for (int k = 0; k < length; ++k) record.push_back(*path.mean_over(k, k + 1));
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      double power = 0;
      for (int bin = 8; bin <= 80; ++bin) {
        std::complex<double> amplitude = 0;
        for (int k = 0; k < length; ++k)
          amplitude += record[k][lane] * (1 - turns[k].real()) * turns[bin * k % length];
        power += (bin == 8 || bin == 80 ? 1 : 2) * std::norm(amplitude) / (1.5 * length * length);
      }
      sum += power;
      squares += power * power;
    }
  }
  constexpr double count = blocks * numeric::lane_count;
  EXPECT_NEAR(sum / count, std::numbers::ln10,
              4 * std::sqrt((squares / count - std::pow(sum / count, 2)) / count));
}

TEST(ColouredNoise, IsStationaryFromItsFirstInterval) {
  const Telegraph trap{30, 10};
  const Band band{1, 1e-4};
  const Process processes[] = {Flicker{1}, trap};
  const NoisePlan plan(processes, band, 2, 1);
  double variance = 0;
  for (const Relaxation& term : flicker_relaxations({1}, band)) variance += term.sigma * term.sigma;

  constexpr double count = 400 * numeric::lane_count;
  for (const double time : {0.0, 60.0}) {
    double squares = 0;
    double full = 0;
    for (int block = 0; block < 400; ++block) {
      NoisePath path(plan, block);
      path.mean_over(0, 1);
      const numeric::Lanes* values = path.mean_over(time, time + 1);
      for (int lane = 0; lane < numeric::lane_count; ++lane) {
        squares += values[0][lane] * values[0][lane];
        full += values[1][lane];
      }
    }
    EXPECT_NEAR(squares / count / variance, 1, 4 * std::sqrt(2 / count));
    EXPECT_NEAR(full / count, 0.25, 4 * std::sqrt(0.25 * 0.75 / count));
  }
}

}  // namespace
}  // namespace hiss::noise
