// Evaluates f, q, their Jacobian and the noise of one block at a point.
#pragma once

#include <vector>

#include "mna/lanes/lane_circuit.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::mna {

/// `factor` times the matrix, times x less the reference: a term that an analysis adds to f.
struct ExtraTerm {
  const LinearOperator* matrix = nullptr;
  double factor = 1;
  const Lanes* reference = nullptr;  ///< null for 0
};

/// A solution, with what the nonlinear terms gave there.
struct Point {
  Point() = default;
  explicit Point(const LaneCircuit& circuit)
      : x(circuit.size()), charge(circuit.size()), intensities(circuit.structure.intensity_count) {}

  LaneVector x;
  LaneVector charge;  ///< the nonlinear part of q
  LaneVector intensities;
};

enum class Slopes {
  taken,
  kept,  ///< as they were, which saves most of the work; then no device may need limiting
};

class Assembly {
 public:
  explicit Assembly(const LaneCircuit& circuit);

  [[nodiscard]] const LaneCircuit& circuit() const { return circuit_; }

  /// `source_scale` multiplies the independent sources.
  void set_time(double time, double source_scale = 1);
  /// The Jacobian is df/dx + factor dq/dx.
  void set_charge_factor(double factor);
  void set_extra_terms(std::vector<ExtraTerm> terms);

  /// Puts the tied nodes at their sources' values.
  void tie(LaneVector& x) const;

  /// Sets residual = known + f(x) + charge factor (q(x) - q(origin)), the Jacobian, and the point's
  /// charge and intensities. Returns the lanes in which devices were evaluated short of x.
  LaneMask load(Point& point, const LaneVector& previous, Iteration iteration,
                const LaneVector& known, const Point& origin, LaneVector& residual,
                Slopes slopes = Slopes::taken);

  /// The next Jacobian goes elsewhere, so that the present one stays valid until the next such
  /// call.
  void set_jacobian_aside();

  /// Brings the point's charge and intensities along after `update` was taken from its x.
  void follow(Point& point, const LaneVector& update);

  /// change = q(to) - q(from), where `step` is to.x - from.x. Linear charges are never
  /// formed whole, so that their rounding is relative to the change.
  void charge_change(const Point& from, const Point& to, const LaneVector& step,
                     LaneVector& change) const;

  /// out += G times the processes, for the white sources or for the others. G is that of `start`,
  /// but for the devices' densities, which go halfway to those of `end`.
  void inject_noise(const Point& start, const Point& end, const Lanes* processes, bool white,
                    LaneVector& out) const;

  [[nodiscard]] numeric::Values jacobian() const;
  /// It grows whenever the Jacobian changes.
  [[nodiscard]] std::int64_t jacobian_version() const { return version_; }
  [[nodiscard]] const LaneVector& nonlinear_capacitance() const { return capacitance_; }

  /// What a module objected to in this lane at the latest `load`.
  [[nodiscard]] ModuleFault fault(int lane) const { return faults_.at(lane); }

 private:
  struct Limiting {
    LaneVector controls;
    std::vector<std::uint8_t> flags;
  };

  void sum_linear_jacobian();
  const compiler::LaneCode& value_code(std::size_t group);
  LaneMask load_devices(const Load& load);
  void load_behaviours(const Load& load, bool noise_only);
  void add_drives(LaneVector& current) const;

  const LaneCircuit& circuit_;
  numeric::VectorKernels vectors_ = numeric::kernels<numeric::VectorKernels>();
  int size_;
  double time_ = 0;
  double charge_factor_ = 0;
  std::vector<ExtraTerm> extra_terms_;
  std::int64_t version_ = 0;

  numeric::Coefficients linear_jacobian_, drive_values_;
  LaneVector jacobian_, spare_jacobian_, capacitance_, registers_, difference_;
  std::vector<Limiting> limiting_;
  std::vector<compiler::LaneCode> value_codes_;  ///< of each group, from its first use on
  bool is_static_ = false;                       ///< whether an operating point is sought
  bool may_have_faults_ = false;
  std::array<ModuleFault, numeric::lane_count> faults_;
};

}  // namespace hiss::mna
