// Every format is a prefix and a number of decimals.
#include "gui/chart/quantity.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::gui {
namespace {

int decade_of(double value) {
  return value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
}

/// Written down to the digit of 10^`last_decade`.
QString written(double value, const std::string& unit, double magnitude, int last_decade) {
  static const QString prefixes = "yzafpnµm kMGT";
  const int decade = decade_of(magnitude);
  // A prefix on V^2 would read as the square of a prefixed volt.
  const bool takes_prefix = !unit.empty() && unit != "%" && !unit.starts_with("dB") &&
                            unit.find('^') == std::string::npos && decade >= -24 && decade < 15;
  const bool is_plain = !takes_prefix && decade >= -4 && decade < 6;
  const int thousands = is_plain ? 0 : static_cast<int>(std::floor(decade / 3.0));

  QString text = QString::number(value / std::pow(1000.0, thousands), 'f',
                                 std::max(0, 3 * thousands - last_decade));
  if (!takes_prefix && !is_plain) text += QString("e%1").arg(3 * thousands);
  const QString prefix = takes_prefix && thousands != 0 ? prefixes.mid(thousands + 8, 1) : "";
  return unit.empty() ? text : text + ' ' + prefix + QString::fromStdString(unit);
}

}  // namespace

QString quantity(double value, const std::string& unit, int digits) {
  if (!std::isfinite(value)) return "none";
  if (value == 0) return written(0, unit, 0, 0);
  return written(value, unit, value, decade_of(value) - digits + 1);
}

QString quantity_on_grid(double value, const std::string& unit, double magnitude, double step) {
  return value == 0 ? "0" : written(value, unit, magnitude, decade_of(step));
}

}  // namespace hiss::gui
