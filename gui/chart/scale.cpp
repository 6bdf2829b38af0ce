// Linear ticks are multiples of 1, 2 or 5 times a power of ten; logarithmic ones are decades.
#include "gui/chart/scale.hpp"

#include <cmath>

#include "gui/chart/quantity.hpp"

namespace hiss::gui {
namespace {

constexpr double largest_shown = 1e150;   // so that spans and their ratios stay finite
constexpr double narrowest_span = 1e-13;  // relative; some hundred doubles wide

double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * decade >= least) return factor * decade;
  }
  return 10 * decade;
}

std::vector<Tick> linear_ticks(Range range, int count, const std::string& unit) {
  const double step = round_step(range.span() / count);
  const double magnitude = std::max(std::abs(range.low), std::abs(range.high));
  constexpr double slack = 1e-6;  // keeps a tick that rounding has put just outside
  const auto first = static_cast<long long>(std::ceil(range.low / step - slack));
  const auto last = static_cast<long long>(std::floor(range.high / step + slack));
  std::vector<Tick> ticks;
  for (long long k = first; k <= last; ++k) {
    const double value = static_cast<double>(k) * step;
    ticks.push_back({value, quantity_on_grid(value, unit, magnitude, step)});
  }
  return ticks.size() >= 2 ? ticks : linear_ticks(range, count + 1, unit);  // one gives no scale
}

std::vector<Tick> logarithmic_ticks(Range range, int count, const std::string& unit) {
  const double decades = std::log10(range.high / range.low);
  const int stride = static_cast<int>(std::ceil(decades / count));
  const bool has_room = 3 * decades <= count || decades < 2;
  std::vector<Tick> ticks;
  for (int power = static_cast<int>(std::floor(std::log10(range.low)));
       power <= std::log10(range.high) + 1e-9; ++power) {
    if (power % stride != 0) continue;
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double value = factor * std::pow(10.0, power);
      const bool inside = value >= range.low * (1 - 1e-9) && value <= range.high * (1 + 1e-9);
      if (inside && (factor == 1 || has_room)) ticks.push_back({value, quantity(value, unit, 1)});
    }
  }
  return ticks;
}

}  // namespace

Scale::Scale(Range range, bool logarithmic) : logarithmic_(logarithmic) {
  if (range.empty()) range = logarithmic ? Range{1, 10} : Range{0, 1};
  const double least = logarithmic ? 1 / largest_shown : -largest_shown;
  range_ = {std::clamp(range.low, least, largest_shown),
            std::clamp(range.high, least, largest_shown)};
  const double magnitude = std::max(std::abs(range_.low), std::abs(range_.high));
  if (magnitude < 1 / largest_shown) {
    range_ = {-1, 1};
  } else if (range_.span() < narrowest_span * magnitude) {
    const double margin = (range_.span() == 0 ? 0.1 : narrowest_span / 2) * magnitude;
    range_ = {range_.low - margin, range_.high + margin};
  }
}

bool Scale::admits(double value) const {
  return std::abs(value) <= largest_shown && (value > 0 || !logarithmic_);
}

double Scale::fraction_of(double value) const {
  if (logarithmic_) return std::log(value / range_.low) / std::log(range_.high / range_.low);
  return (value - range_.low) / range_.span();
}

double Scale::value_at(double fraction) const {
  if (logarithmic_) return range_.low * std::pow(range_.high / range_.low, fraction);
  return range_.low + fraction * range_.span();
}

Range Scale::between(double low_fraction, double high_fraction) const {
  return {value_at(low_fraction), value_at(high_fraction)};
}

std::vector<Tick> Scale::ticks(int count, const std::string& unit) const {
  const bool spans_decades = logarithmic_ && range_.high >= 10 * range_.low;
  return (spans_decades ? logarithmic_ticks : linear_ticks)(range_, std::max(count, 3), unit);
}

}  // namespace hiss::gui
