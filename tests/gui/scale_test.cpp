// Axes have round, distinct labels over any range.
#include "gui/chart/scale.hpp"

#include <set>

#include <gmock/gmock.h>

#include "gui/chart/quantity.hpp"

namespace hiss::gui {
namespace {

std::vector<std::string> labels_of(const Scale& scale, int count, const std::string& unit) {
  std::vector<std::string> labels;
  for (const Tick& tick : scale.ticks(count, unit)) labels.push_back(tick.label.toStdString());
  return labels;
}

TEST(Scale, EveryRangeFromAttoToTeraHasDistinctTicks) {
  for (int decade = -18; decade <= 12; ++decade) {
    for (const double width : {0.0, 1e-15, 1e-9, 0.37, 5.0}) {
      const double low = 1.234 * std::pow(10, decade);
      for (const bool logarithmic : {false, true}) {
        const std::vector<std::string> labels =
            labels_of(Scale({low, low * (1 + width)}, logarithmic), 6, "V");
        EXPECT_GE(labels.size(), 2U) << low << ' ' << width;
        EXPECT_LE(labels.size(), 7U);
        EXPECT_EQ(std::set(labels.begin(), labels.end()).size(), labels.size());
      }
    }
  }
}

TEST(Scale, LinearTicksShareAPrefixAndLogarithmicOnesHaveTheirOwn) {
  EXPECT_THAT(labels_of(Scale({-6e-4, 1.1e-3}, false), 4, "A"),
              testing::ElementsAre("-0.5 mA", "0", "0.5 mA", "1.0 mA"));
  EXPECT_THAT(labels_of(Scale({50, 1e4}, true), 4, "Hz"),
              testing::ElementsAre("100 Hz", "1 kHz", "10 kHz"));
}

TEST(Scale, TheLowestPaneStillShowsItsScale) {
  EXPECT_THAT(labels_of(Scale({-0.04, 0.04}, false), 3, "V"), testing::Contains("20 mV"));
}

TEST(Quantity, OnlyPlainUnitsTakePrefixes) {
  EXPECT_EQ(quantity(6.4374e-5, "V").toStdString(), "64.37 µV");
  EXPECT_EQ(quantity(-0.5, "dBc/Hz", 1).toStdString(), "-0.5 dBc/Hz");
  EXPECT_EQ(quantity(2e-18, "V^2/Hz", 2).toStdString(), "2.0e-18 V^2/Hz");
}

}  // namespace
}  // namespace hiss::gui
