// Numbers with their units, as the viewer writes them.
#pragma once

#include <string>

#include <QString>

namespace hiss::gui {

/// "64.37 µV". Decibels, percentages and plain numbers take no prefix.
QString quantity(double value, const std::string& unit, int digits = 4);

/// One of a row of values `step` apart: all get the prefix that suits `magnitude`, and just the
/// decimals that tell them apart.
QString quantity_on_grid(double value, const std::string& unit, double magnitude, double step);

}  // namespace hiss::gui
