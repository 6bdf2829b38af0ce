// An independent source's value against time, and the corners that steps must land on.
#pragma once

#include <optional>
#include <vector>

#include "netlist/element.hpp"

namespace hiss::mna {

/// The .tran values that SPICE takes a waveform's missing arguments from.
struct TimeScale {
  double step = 0;
  double stop = 0;
};

class Waveform {
 public:
  explicit Waveform(double level = 0) : arguments_{level} {}
  /// A random source gives its mean here; the rest of it is a noise source. All of it rises
  /// from zero in the time `ramp`, if that is not 0.
  Waveform(const netlist::IndependentSource& source, const TimeScale& scale, double ramp = 0);

  /// At a jump, the value before it.
  [[nodiscard]] double at(double time) const;

  /// The first corner later than `time`, or infinity.
  [[nodiscard]] double corner_after(double time) const;

  /// The shortest time in which it repeats, or infinity.
  [[nodiscard]] double period() const;
  /// Whether it repeats without corners, so that steps could pass over whole periods unawares.
  [[nodiscard]] bool oscillates() const {
    return shape_ == Shape::sine || shape_ == Shape::sffm || shape_ == Shape::am;
  }

 private:
  using Shape = netlist::Waveform::Shape;

  [[nodiscard]] double shape_at(double time) const;
  [[nodiscard]] double shape_corner_after(double time) const;
  [[nodiscard]] double pulse_at(double time) const;
  [[nodiscard]] double pulse_corner_after(double time) const;
  [[nodiscard]] double table_at(double time) const;
  [[nodiscard]] double table_corner_after(double time) const;
  [[nodiscard]] double repeated_time(double time) const;

  Shape shape_ = Shape::none;
  std::vector<double> arguments_;  ///< complete; of a table, its values
  std::vector<double> times_;      ///< of a table
  std::optional<double> repeat_from_;
  double ramp_ = 0;
};

}  // namespace hiss::mna
