// The compact models as plain data, for code that must not depend on which ones exist.
#pragma once

#include <span>
#include <vector>

#include "mna/site.hpp"

namespace hiss::mna {

/// One thing that a device gives at some bias.
struct DeviceOutput {
  enum class Kind { current, charge, noise, flicker };
  struct Slope {
    Pair control;  ///< unknowns
    double value = 0;
  };

  Kind kind = Kind::current;
  Pair row;
  double value = 0;           ///< of noise its density, of flicker its amplitude
  std::vector<Slope> slopes;  ///< by the controls that it may depend on
  std::vector<int> columns;   ///< the unknowns of those controls, in the order of the terminals
  noise::Kind noise_kind = noise::Kind::flicker;
  double exponent = 0;  ///< of flicker
};

struct DeviceType {
  ParameterPage (*page)();
  bool (*takes)(const netlist::Model&);
  void (*add)(const Site&);
  /// At the solution `x`, or at rest if that is empty.
  std::vector<DeviceOutput> (*outputs)(const DeviceInstance&, std::span<const double> x);
  std::span<const Pair> controls;  ///< terminals
  std::span<const Pair>
      nonlinear_controls;  ///< those of them that it does not merely conduct across
  double curvature;
};

std::span<const DeviceType> device_types();

/// At the solution `x`. If that is empty, only the kinds, rows and columns mean something.
std::vector<DeviceOutput> outputs_of(const DeviceInstance& device, std::span<const double> x = {},
                                     double time = 0);

/// Adds the element as the device that takes its model, or refuses it.
void add_device(const Site& site);

/// Adds a device that has its type, terminals and constants.
void add_device(const Site& site, DeviceInstance device);

}  // namespace hiss::mna
