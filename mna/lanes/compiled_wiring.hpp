// Where the results of one compiled device go. What nothing needs is not listed.
#pragma once

#include <vector>

#include "numeric/vector_kernels.hpp"

namespace hiss::mna {

struct CompiledWiring {
  /// A slope of a charge goes to the Jacobian too, times the charge factor.
  struct ChargeSlope {
    int from = 0, jacobian = 0, capacitance = 0;
  };

  std::vector<int> terminals;
  std::vector<int> rows;  ///< of the terminals; 0 for one that is not wanted
  /// From the program's results.
  std::vector<numeric::Move> currents, charges, conductances, intensities;
  std::vector<ChargeSlope> capacitances;
};

}  // namespace hiss::mna
