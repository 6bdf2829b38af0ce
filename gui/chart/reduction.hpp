// Reduces a curve to the width of the screen, keeping each pixel column's minimum and maximum, so
// that no spike is lost however many points there are.
#pragma once

#include <cmath>
#include <vector>

#include <QList>
#include <QPointF>

#include "gui/chart/curve.hpp"
#include "gui/chart/scale.hpp"

namespace hiss::gui {

/// The edge of a band needs only its outer side.
enum class Keep { both, minima, maxima };

class Reducer {
 public:
  explicit Reducer(Curve curve);

  [[nodiscard]] const Curve& curve() const { return curve_; }

  /// The values that the curve takes within the range of `x`, as far as `y` admits them.
  [[nodiscard]] Range extent(const Scale& x, const Scale& y) const;

  /// A polyline in fractions of the two axes, cut off at the ends of `x`. It has about two points
  /// for each column, and at most four.
  [[nodiscard]] QList<QPointF> polyline(const Scale& x, const Scale& y, int columns,
                                        Keep keep) const;

 private:
  struct Extremes {
    double least = INFINITY, greatest = -INFINITY;
    std::size_t least_at = 0, greatest_at = 0;

    void include(const Extremes& other);
  };

  [[nodiscard]] Extremes scan(std::size_t first, std::size_t end) const;
  [[nodiscard]] Extremes extremes(std::size_t first, std::size_t end) const;

  Curve curve_;
  std::vector<Extremes> blocks_;  ///< of a fixed number of points each, to make a redraw cheap
};

/// Holds a polyline within a range of y, keeping the slopes of the segments that leave it.
QList<QPointF> confined(const QList<QPointF>& polyline, Range y);

}  // namespace hiss::gui
