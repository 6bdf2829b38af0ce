// The vocabulary of lanes for a plain double, so that one template serves both.
#pragma once

#include <cmath>

namespace hiss::numeric {

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

constexpr double min(double a, double b) { return b < a ? b : a; }
constexpr double max(double a, double b) { return a < b ? b : a; }
constexpr double select(bool where, double yes, double no) { return where ? yes : no; }
constexpr bool any(bool where) { return where; }

}  // namespace hiss::numeric
