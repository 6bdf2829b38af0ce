// Looking up a curve by bisection.
#include "gui/chart/curve.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::gui {

double Curve::at(double position) const {
  if (size() == 0 || std::isnan(position) || position < x->front() || position > x->back())
    return NAN;
  const std::size_t k = std::ranges::lower_bound(*x, position) - x->begin();
  if ((*x)[k] == position) return y(k);
  return std::lerp(y(k - 1), y(k), (position - (*x)[k - 1]) / ((*x)[k] - (*x)[k - 1]));
}

std::size_t nearest_index(const results::Series& ascending, double position) {
  const std::size_t k = std::ranges::lower_bound(ascending, position) - ascending.begin();
  if (k == ascending.size()) return k - 1;
  return k > 0 && position - ascending[k - 1] < ascending[k] - position ? k - 1 : k;
}

}  // namespace hiss::gui
