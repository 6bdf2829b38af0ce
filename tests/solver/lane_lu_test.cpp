#include "solver/linear/lane_lu.hpp"

#include <random>

#include <gtest/gtest.h>

namespace hiss::solver {
namespace {

using numeric::lane_count;
using numeric::SparsePattern;

void expect_solves_as_klu(LaneLu& lanes, const SparsePattern& pattern, const LaneVector& values) {
  LaneVector side(pattern.size());
  for (int row = 0; row < pattern.size(); ++row)
    side[row] = numeric::broadcast(std::sin(row + 1.0));
  LaneVector solution(pattern.size());
  ASSERT_EQ(lanes.factor({.varied = values.data()}), 0U);
  lanes.solve(side.data(), solution.data());
  LaneVector transposed(pattern.size());
  lanes.solve_transposed(side.data(), transposed.data());

  numeric::SparseLu klu(pattern);
  for (int lane = 0; lane < lane_count; ++lane) {
    std::vector<double> expected;
    for (const Lanes& value : side) expected.push_back(value[lane]);
    ASSERT_TRUE(klu.factor({.varied = values.data()}, lane));
    std::vector<double> adjoint = expected;
    klu.solve(expected);
    klu.solve_transposed(adjoint);
    for (int row = 0; row < pattern.size(); ++row) {
      EXPECT_NEAR(solution[row][lane], expected[row], 1e-8 * (1 + std::abs(expected[row])));
      EXPECT_NEAR(transposed[row][lane], adjoint[row], 1e-8 * (1 + std::abs(adjoint[row])));
    }
  }
}

TEST(LaneLu, SolvesAsKluDoesOnEveryInstructionSet) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> size(0.5, 1.5);
  for (const numeric::InstructionSet set : numeric::supported_sets()) {
    numeric::use_set(set);
    for (int trial = 0; trial < 20; ++trial) {
      // A shifted diagonal and few other entries give several blocks, and pivots off the diagonal.
      const int count = 5 + 3 * trial;
      std::vector<SparsePattern::Entry> entries;
      for (int row = 0; row < count; ++row) {
        entries.emplace_back(row, (row + 3) % count);
        for (int k = 0; k <= row % 2; ++k) entries.emplace_back(row, random() % count);
      }
      const SparsePattern pattern(count, entries);
      LaneVector values(pattern.entry_count());
      pattern.for_each([&](int row, int column, int slot) {
        for (double& value : values[slot].lane)
          value = size(random) * (column == (row + 3) % count ? 8 : -1);
      });
      LaneLu lanes(pattern);
      expect_solves_as_klu(lanes, pattern, values);
      EXPECT_EQ(lanes.pivoting_count(), 1);
    }
  }
}

class FullTwoByTwo : public testing::Test {
 protected:
  const SparsePattern pattern{2, {{0, 0}, {0, 1}, {1, 0}, {1, 1}}};
  LaneLu lanes{pattern};
  const Lanes one = numeric::broadcast(1);
  const Lanes tiny = numeric::broadcast(1e-18);
};

TEST_F(FullTwoByTwo, ADecayedPivotMakesKluPivotAfresh) {
  expect_solves_as_klu(lanes, pattern, {one, tiny, tiny, one});
  expect_solves_as_klu(lanes, pattern, {tiny, one, one, tiny});
  EXPECT_EQ(lanes.pivoting_count(), 2);
}

TEST_F(FullTwoByTwo, LanesThatNeedDifferentPivotsAreAllSolved) {
  LaneVector values{one, tiny, tiny, one};
  for (Lanes& value : values) value[5] = value[12] = 1 - value[5];
  expect_solves_as_klu(lanes, pattern, values);
}

TEST_F(FullTwoByTwo, SingularAndNanLanesAreNamed) {
  LaneVector values{one, tiny, tiny, one};
  for (Lanes& value : values) value[3] = 1;
  values[3][9] = NAN;
  EXPECT_EQ(lanes.factor({.varied = values.data()}), 1U << 3 | 1U << 9);
}

}  // namespace
}  // namespace hiss::solver
