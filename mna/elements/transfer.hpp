// A function of s as states. With w(k+1) = s w(k) / omega, a ratio of polynomials is the row
// sum d(k) w(k) = input, and the output sum n(k) w(k).
#pragma once

#include "mna/site.hpp"

namespace hiss::mna {

/// The states start at rest for their input, unless `start` gives them: w(0), w(1) and so on, for
/// an omega of `start_omega`. An integrator that is given none starts at 0.
struct Filter {
  netlist::Transfer transfer;
  std::vector<double> start;
  double start_omega = 1;
};

/// Adds `gain` times the filtered input to the row.
void add_filter(const Site& site, const Filter& filter, Pair input, Pair row, double gain);

}  // namespace hiss::mna
