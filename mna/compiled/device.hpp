// A module's instance as a device of the equations. Its terminals are the circuit's unknowns for
// those of its program, ground first.
#pragma once

#include "mna/devices/device_types.hpp"

namespace hiss::mna {

/// False if the element is for one of the devices that are written in C++.
bool add_compiled_device(const Site& site);

/// Its terms, and then the rows of each source. If `x` is empty, all values are 0.
std::vector<DeviceOutput> compiled_outputs(const DeviceInstance& device, std::span<const double> x,
                                           double time);

/// Whether the device is compiled, and its module reads $abstime.
bool reads_time(const DeviceInstance& device);

/// Roughly the nanoseconds that one evaluation of a compiled device takes for a block.
double work_of_compiled(const DeviceInstance& device);

/// "x1: the index lies outside the array a[0:3] (table.va:12)", for one of the program's faults.
std::string text_of_fault(const Equations& equations, int device, int number);

}  // namespace hiss::mna
