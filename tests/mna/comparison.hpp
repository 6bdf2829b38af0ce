// How far hiss is from ngspice: on a curve tracer, in a transient, and in .noise.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace hiss::mna::testing {

/// The largest relative difference, and where it is.
struct Mismatch {
  double size = 0;
  std::string where;

  /// A reference smaller than `floor` counts as that large.
  void include(double ours, double reference, double floor, const std::string& place);

  bool operator<(double tolerance) const { return size < tolerance; }
  friend std::ostream& operator<<(std::ostream& stream, const Mismatch& mismatch);
};

/// A node of the device under test, which a source holds at each of the voltages in turn.
struct Pin {
  std::string node;
  std::vector<double> voltages;
  double phasor = 0;  ///< V, while capacitances are measured
};

/// `count` even steps, both ends included.
std::vector<double> sweep(double first, double last, int count);

/// The same pins at the opposite voltages.
std::vector<Pin> mirrored(std::vector<Pin> pins);

struct Traces {
  Mismatch current;      ///< of each pin; the floor is 10 nA
  Mismatch capacitance;  ///< of each pin, relative to the largest at that bias
};

/// Measures `elements` at every combination of the pins' voltages. `cards` hold models and options.
Traces trace(const std::string& elements, const std::string& cards, const std::vector<Pin>& pins);

/// Of the signals that the deck saves, each relative to its largest value, at 200 times.
Mismatch transient_mismatch(const std::string& cards);

/// Of the density of v(out). The deck must have a source vin with an ac value.
Mismatch noise_mismatch(const std::string& cards, const std::vector<double>& frequencies);

}  // namespace hiss::mna::testing
