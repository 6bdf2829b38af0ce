// Reduction to the width of the screen changes nothing that can be seen.
#include "gui/chart/reduction.hpp"

#include <random>

#include <gmock/gmock.h>

namespace hiss::gui {
namespace {

const Scale unit_scale({0, 1}, false);

TEST(Reduction, EverySpikeInAMillionPointsIsKeptAtItsPlace) {
  constexpr int points = 1'000'000, columns = 500;
  results::Series x(points), y(points, 0.5);
  for (int k = 0; k < points; ++k) x[k] = (k + 0.5) / points;
  std::mt19937_64 random(1);
  QList<QPointF> spikes;  // one up and one down in every column
  for (int column = 0; column < columns; ++column) {
    const int first = column * (points / columns);
    const int up = first + 2 * static_cast<int>(random() % 1000);
    const int down = first + 2 * static_cast<int>(random() % 1000) + 1;
    spikes << QPointF(x[up], y[up] = 0.9) << QPointF(x[down], y[down] = 0.1);
  }
  const Reducer reducer({data_of(x), data_of(y)});
  const QList<QPointF> line = reducer.polyline(unit_scale, unit_scale, columns, Keep::both);
  const QList<QPointF> top = reducer.polyline(unit_scale, unit_scale, columns, Keep::maxima);
  EXPECT_LE(line.size(), 2 * columns + 2);
  EXPECT_TRUE(std::ranges::is_sorted(line, {}, &QPointF::x));
  for (const QPointF spike : spikes) {
    EXPECT_TRUE(line.contains(spike));
    EXPECT_EQ(top.contains(spike), spike.y() > 0.5);
  }
}

TEST(Reduction, AFlatStretchAfterABurstOfStepsStaysFlat) {
  const Reducer reducer(
      {data_of({0, 0.51, 0.52, 0.53, 0.54, 1}), data_of({0.5, 0.5, 1, 0, 0.5, 0.5})});
  const QList<QPointF> line = reducer.polyline(unit_scale, unit_scale, 10, Keep::both);
  EXPECT_EQ(line.at(1), QPointF(0.51, 0.5));
  EXPECT_EQ(line.at(line.size() - 2), QPointF(0.54, 0.5));
}

TEST(Reduction, AZoomBetweenTwoStepsShowsTheirSegment) {
  const Reducer reducer({data_of({0, 1}), data_of({0, 1})});
  const Scale x({0.25, 0.5}, false);
  EXPECT_THAT(reducer.polyline(x, unit_scale, 100, Keep::both),
              testing::ElementsAre(QPointF(0, 0.25), QPointF(1, 0.5)));
  EXPECT_EQ(reducer.extent(x, unit_scale).span(), 0.25);
}

TEST(Reduction, ValuesThatAreNotFiniteAreLeftOut) {
  const Reducer reducer({data_of({0, 0.3, 0.6, 1}), data_of({0.2, NAN, INFINITY, 0.4})});
  EXPECT_EQ(reducer.polyline(unit_scale, unit_scale, 100, Keep::both).size(), 2);
  EXPECT_EQ(reducer.extent(unit_scale, unit_scale).high, 0.4);
}

TEST(Reduction, ALineThatLeavesThePaneKeepsItsSlope) {
  EXPECT_THAT(
      confined({{0, -1}, {1, 3}}, {0, 1}),
      testing::ElementsAre(QPointF(0, 0), QPointF(0.25, 0), QPointF(0.5, 1), QPointF(1, 1)));
}

}  // namespace
}  // namespace hiss::gui
