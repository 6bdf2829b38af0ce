// The random processes that drive noise sources. A source injects its amplitude times its process.
#pragma once

#include <cstdint>
#include <variant>

namespace hiss::noise {

/// dB/dt: two-sided density 1. It enters the equations as a charge; all others, as a current.
struct White {
  bool operator==(const White&) const = default;
};

/// One-sided density 1/f^exponent between fmin and fmax, and flat below; 0 < exponent <= 2.
struct Flicker {
  double exponent = 1;
  bool operator==(const Flicker&) const = default;
};

/// A trap: 0 while it is empty and 1 while it is full, with mean waiting times in seconds.
struct Telegraph {
  double capture_time = 0;
  double emission_time = 0;

  [[nodiscard]] double occupancy() const { return emission_time / (capture_time + emission_time); }
  [[nodiscard]] double variance() const { return occupancy() * (1 - occupancy()); }
  /// 1/s; at which its correlation decays.
  [[nodiscard]] double rate() const { return 1 / capture_time + 1 / emission_time; }
  bool operator==(const Telegraph&) const = default;
};

/// Independent values less their mean, each held for `period`, from `delay` on.
struct Held {
  enum class Law {
    uniform,      ///< on [-1, 1]
    normal,       ///< sigma 1
    exponential,  ///< of mean 1
    poisson,      ///< of mean `mean`
  };
  Law law = Law::normal;
  double period = 0;
  double delay = 0;
  double mean = 0;

  [[nodiscard]] double variance() const {
    return law == Law::uniform ? 1.0 / 3 : law == Law::poisson ? mean : 1;
  }
  /// Counted from 0; -1 before the first.
  [[nodiscard]] std::int64_t period_at(double time) const {
    return time < delay ? -1 : static_cast<std::int64_t>((time - delay) / period);
  }
  bool operator==(const Held&) const = default;
};

using Process = std::variant<White, Flicker, Telegraph, Held>;

/// Whether its values have the normal law.
bool is_normal(const Process& process);

/// Of the ideal process, which no grid limits.
double one_sided_density(const Process& process, double frequency);

/// The grid that noise lives on.
struct Band {
  double spacing = 0;           ///< s; 1 / (2 fmax)
  double lowest_frequency = 0;  ///< Hz; of flicker noise

  [[nodiscard]] double highest_frequency() const { return 0.5 / spacing; }
};

}  // namespace hiss::noise
