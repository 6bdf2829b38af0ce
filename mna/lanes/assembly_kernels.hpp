// The loops that evaluate devices, expressions and noise amplitudes in lanes.
#pragma once

#include <cstdint>

#include "mna/equations.hpp"
#include "mna/lanes/wiring.hpp"
#include "numeric/instruction_set.hpp"
#include "numeric/lanes.hpp"
#include "numeric/scalar.hpp"

namespace hiss::mna {

using numeric::LaneMask;
using numeric::Lanes;
using numeric::LaneVector;

/// Where the controls of the previous Newton iteration come from.
enum class Iteration {
  cold,   ///< nowhere: devices start from their own guesses
  first,  ///< from the previous solution
  later,  ///< from the previous iterate, or from what a device limited them to
};

/// The inputs and outputs of one evaluation. Outputs are added to.
struct Load {
  double time = 0;
  double charge_factor = 0;  ///< the Jacobian is df/dx + charge_factor dq/dx
  Iteration iteration = Iteration::first;
  const Lanes* x = nullptr;
  const Lanes* previous = nullptr;
  Lanes *current = nullptr, *charge = nullptr;
  Lanes *jacobian = nullptr, *capacitance = nullptr;  ///< null if no slopes are wanted
  Lanes* intensities = nullptr;
};

/// What sets one device of a batch apart, beside its wiring.
struct DeviceSeat {
  int constants = 0;  ///< where they start
  bool starts_off = false;
};

/// All devices of one type.
struct DeviceBatch {
  int type = 0;
  int count = 0;
  const Wiring* wiring = nullptr;
  const DeviceSeat* seats = nullptr;
  /// A device's constants stand as packs. If they vary, those of all its packs follow each other.
  const double* constants = nullptr;
  bool varied = false;
  Lanes* limited_controls = nullptr;  ///< valid where `is_limited` is set
  std::uint8_t* is_limited =
      nullptr;  ///< `lane_count` for each device, used at each pack's first lane
};

struct BehaviourCall {
  const Behaviour* behaviour = nullptr;
  const Wiring* wiring = nullptr;
  numeric::Values constants;
  Lanes* registers = nullptr;
  bool noise_only = false;
};

/// A column of G after parallel sources are merged.
struct NoiseColumn {
  Pair row;
  int element = 0;  ///< of the first of them
  NoiseSource::Strength strength = NoiseSource::Strength::constant;
  int slot = no_slot;  ///< among the intensities
  int source = 0;      ///< the first of them, among the equations' noise
  int process = 0;     ///< that drives it; columns that share one are fully correlated
};

/// A device's density over a step, from that at its start and that at its predicted end. With the
/// first alone, a switch that opens would leave the noise of a closed one undamped. A prediction
/// can overshoot up an exponential, so a rise counts only up to twofold.
template <class T>
T density_over_step(const T& start, const T& end) {
  using numeric::min;
  return 0.5 * (start + min(end, 2.0 * start));
}

/// Of a column over a step, from its constant part and its intensities at both ends.
template <class T>
T amplitude_over_step(NoiseSource::Strength strength, const T& fixed, const T& start,
                      const T& end) {
  using numeric::abs, numeric::min, numeric::select, numeric::sqrt;
  switch (strength) {
    case NoiseSource::Strength::density: return sqrt(abs(fixed + density_over_step(start, end)));
    case NoiseSource::Strength::amplitude: return start;
    case NoiseSource::Strength::signed_density: {
      const T size = sqrt(density_over_step<T>(abs(start), abs(end)));
      return select(start < 0.0, -size, size);
    }
    case NoiseSource::Strength::filter_density: {
      // PSP's filter loses decades of conductance in one step as the channel opens, and its noise
      // with it. The step damps only with what is left at its end, so no more than that may enter.
      const T size = sqrt(min(abs(start), abs(end)));
      return select(start < 0.0, -size, size);
    }
    case NoiseSource::Strength::constant: break;
  }
  return fixed;
}

struct NoiseBatch {
  int first = 0, last = 0;
  const NoiseColumn* columns = nullptr;
  numeric::Values fixed;  ///< a constant amplitude, or the constant part of a density
  const Lanes *at_start = nullptr, *at_end = nullptr;  ///< the intensities
  const Lanes* processes = nullptr;
};

struct AssemblyKernels {
  int pack_width = 0;
  /// Returns the lanes in which a device limited its controls.
  LaneMask (*load_devices)(const DeviceBatch& batch, const Load& load);
  void (*load_behaviour)(const BehaviourCall& call, const Load& load);
  /// out += G times the processes.
  void (*inject_noise)(const NoiseBatch& batch, Lanes* out);

  template <numeric::InstructionSet Set>
  static AssemblyKernels compiled_for();
};

}  // namespace hiss::mna
