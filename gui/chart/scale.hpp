// The map from values to the fraction of an axis, and the ticks of that axis. Charts hold only
// fractions, since Qt Charts takes a span of 1e-12 for none and cannot show 1 nV on top of 1 kV.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include <QString>

namespace hiss::gui {

/// Empty until it includes a value.
struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  [[nodiscard]] bool empty() const { return low > high; }
  [[nodiscard]] double span() const { return high - low; }
  void include(const Range& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

struct Tick {
  double value;
  QString label;
};

class Scale {
 public:
  Scale() = default;
  /// A range that is empty, or too narrow for double precision, is widened.
  Scale(Range range, bool logarithmic);

  [[nodiscard]] Range range() const { return range_; }
  /// Whether a value has a place on the axis, within its range or not.
  [[nodiscard]] bool admits(double value) const;
  [[nodiscard]] double fraction_of(double value) const;
  [[nodiscard]] double value_at(double fraction) const;
  [[nodiscard]] Range between(double low_fraction, double high_fraction) const;

  /// At most about `count` round values within the range, labelled with the unit.
  [[nodiscard]] std::vector<Tick> ticks(int count, const std::string& unit) const;

 private:
  Range range_{0, 1};
  bool logarithmic_ = false;
};

}  // namespace hiss::gui
