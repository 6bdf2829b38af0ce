#include <algorithm>
#include <cmath>

#include <Random123/philox.h>
#include <gtest/gtest.h>

#include "noise/noise_path.hpp"
#include "numeric/normal_law.hpp"

namespace hiss::noise {
namespace {

using numeric::lane_count;

/// By interval, source and path, in that order.
std::vector<double> draw_normals(int intervals, int pairs, std::uint64_t seed = 7,
                                 std::uint32_t block = 0) {
  std::vector<double> all;
  numeric::LaneVector drawn(2 * pairs);
  for (std::uint64_t interval = 0; interval < static_cast<std::uint64_t>(intervals); ++interval) {
    numeric::kernels<NormalKernels>().normals({seed, block, 0, interval}, pairs, 1, drawn.data());
    for (const numeric::Lanes& lanes : drawn)
      all.insert(all.end(), lanes.lane, lanes.lane + lane_count);
  }
  return all;
}

TEST(Philox, GivesTheWordsOfRandom123OnEveryInstructionSet) {
  const Draw draw{0x0123456789ABCDEF, 77, 0xFFFFFFF0, 0xFEDCBA9876543210};
  for (const numeric::InstructionSet set : numeric::supported_sets()) {
    numeric::use_set(set);
    Words words[3];
    numeric::kernels<NormalKernels>().words(draw, 3, words);
    for (std::uint32_t pair = 0; pair < 3; ++pair) {
      for (std::uint32_t lane = 0; lane < lane_count; lane += 2) {
        const auto expected = r123::Philox4x32{}(
            {{(77 * lane_count + lane) / 2, draw.first_pair + pair, 0x76543210, 0xFEDCBA98}},
            {{0x89ABCDEF, 0x01234567}});
        const Words& got = words[pair];
        EXPECT_EQ((std::array{got.radius[lane], got.radius[lane + 1], got.angle[lane],
                              got.angle[lane + 1]}),
                  (std::array{expected[0], expected[1], expected[2], expected[3]}));
      }
    }
  }
}

TEST(Normals, HaveTheSameBitsOnEveryInstructionSet) {
  const std::vector<double> widest = draw_normals(50, 11);
  for (const numeric::InstructionSet set : numeric::supported_sets()) {
    numeric::use_set(set);
    EXPECT_EQ(draw_normals(50, 11), widest) << name_of(set);
  }
}

TEST(Normals, HaveTheMomentsAndTailsOfTheNormalLaw) {
  const std::vector<double> sample = draw_normals(20000, 16);
  const double count = static_cast<double>(sample.size());
  constexpr double moments[] = {1, 0, 1, 0, 3, 0, 15, 0, 105, 0, 945, 0, 10395};
  for (int order = 1; order <= 6; ++order) {
    double sum = 0;
    for (const double value : sample) {
      double power = 1;
      for (int k = 0; k < order; ++k) power *= value;
      sum += power;
    }
    EXPECT_NEAR(sum / count, moments[order],
                4 * std::sqrt((moments[2 * order] - moments[order] * moments[order]) / count))
        << order;
  }
  for (const double edge : {-4.5, -4.0, -3.0, -1.0, 0.01, 0.5, 2.0, 4.0, 4.5}) {
    const double share = numeric::normal_below(edge);
    const double below = static_cast<double>(
        std::ranges::count_if(sample, [&](double value) { return value < edge; }));
    EXPECT_NEAR(below, count * share, 4 * std::sqrt(count * share * (1 - share))) << edge;
  }
}

TEST(Normals, AreIndependentAcrossPathsSourcesIntervalsBlocksAndSeeds) {
  const std::vector<double> sample = draw_normals(8000, 4);
  const auto expect_independent = [&](const std::vector<double>& other, std::size_t lag) {
    double plain = 0;
    double squares = 0;
    for (std::size_t k = lag; k < sample.size(); ++k) {
      plain += sample[k] * other[k - lag];
      squares += (sample[k] * sample[k] - 1) * (other[k - lag] * other[k - lag] - 1) / 2;
    }
    const double limit = 4 * std::sqrt(static_cast<double>(sample.size()));
    EXPECT_NEAR(plain, 0, limit) << lag;
    EXPECT_NEAR(squares, 0, limit) << lag;
  };
  for (const std::size_t lag : {1, 2, lane_count, 2 * lane_count, 8 * lane_count})
    expect_independent(sample, lag);
  expect_independent(draw_normals(8000, 4, 8), 0);
  expect_independent(draw_normals(8000, 4, 7, 1), 0);
}

}  // namespace
}  // namespace hiss::noise
