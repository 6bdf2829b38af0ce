#include "noise/process.hpp"

#include <cmath>
#include <numbers>

namespace hiss::noise {

bool is_normal(const Process& process) {
  const auto* held = std::get_if<Held>(&process);
  return held != nullptr ? held->law == Held::Law::normal
                         : !std::holds_alternative<Telegraph>(process);
}

double one_sided_density(const Process& process, double frequency) {
  if (const auto* flicker = std::get_if<Flicker>(&process))
    return std::pow(frequency, -flicker->exponent);
  if (const auto* trap = std::get_if<Telegraph>(&process)) {
    return 4 * trap->variance() * trap->rate() /
           (std::pow(trap->rate(), 2) + std::pow(2 * std::numbers::pi * frequency, 2));
  }
  if (const auto* held = std::get_if<Held>(&process)) {
    const double phase = std::numbers::pi * frequency * held->period;
    return 2 * held->variance() * held->period * std::pow(std::sin(phase) / phase, 2);
  }
  return 2;
}

}  // namespace hiss::noise
