// The loop around a module's lane code: it gathers and limits the controls, and stamps the results.
#pragma once

#include "compiler/lanes/kernel.hpp"
#include "mna/lanes/assembly_kernels.hpp"
#include "mna/lanes/compiled_wiring.hpp"

namespace hiss::mna {

/// What a module objects to at some bias, as by $error.
struct ModuleFault {
  static constexpr int not_finite = -1;

  int device = -1;  ///< among the equations'; -1 if there is no fault
  int number = 0;   ///< among its program's faults, or `not_finite`
};

/// Each stage of the code runs for this many devices in a row.
inline constexpr int devices_at_once = 4;

/// For the controls, how far they were limited, and the code's slots.
[[gnu::always_inline]] inline int scratch_size(const compiler::Program& program,
                                               const compiler::LaneCode& code) {
  return 2 * static_cast<int>(program.controls.size()) + code.slot_count;
}

struct CompiledBatch {
  DeviceBatch devices;
  const compiler::Program* program = nullptr;
  compiler::LaneCode code;
  const CompiledWiring* wirings = nullptr;
  int constant_count = 0;
  bool is_static = false;
  Lanes* scratch = nullptr;  ///< `scratch_size` for each of `devices_at_once`
  const int* members = nullptr;
  ModuleFault* faults = nullptr;  ///< one for each lane
};

struct CompiledKernels {
  /// Returns the lanes in which a device limited its controls, or has a fault. Neither can be a
  /// solution, but Newton's method may still go on from there to one.
  LaneMask (*load)(const CompiledBatch& batch, const Load& load);

  template <numeric::InstructionSet Set>
  static CompiledKernels compiled_for();
};

}  // namespace hiss::mna
