// The charge-oriented equations of one circuit, d q(x) + f(t, x) dt + G(t, x) dB = 0, as lists of
// terms. Row k of a node is the sum of the currents that leave it. Unknown 0 is ground, and the
// netlist's nodes keep their numbers.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "mna/pair.hpp"
#include "mna/program.hpp"
#include "mna/waveform.hpp"
#include "netlist/netlist.hpp"
#include "noise/laws.hpp"
#include "noise/process.hpp"

namespace hiss::compiler {
class Kernel;
}

namespace hiss::mna {

struct Unknown {
  enum class Kind {
    voltage,
    inductor_current,
    source_current,
    internal,  ///< of ddt, idt, a switch's state, a filter inside a device
    logic,     ///< a gate's state or a digital node: it only ever jumps
  };
  std::string name;  ///< v(out), i(l1), v(q1#base)
  Kind kind = Kind::voltage;
};

/// A linear term: `value` times the column, in the row.
struct Coupling {
  enum class Kind {
    conductance,  ///< in f
    incidence,    ///< in f; a +1 or -1 that comes from the wiring
    charge,       ///< in q
    dc_aid,       ///< in f at the operating point only, which would be singular without it
    delayed,      ///< in f, with the column as it was `delay` ago
  };
  Kind kind = Kind::conductance;
  int element = 0;
  Pair row, column;
  double value = 0;
  double delay = 0;
};

/// An independent source: `gain` times the waveform, in the row of f.
struct Drive {
  int element = 0;
  Pair row;
  double gain = 1;
  Waveform waveform;
  Pair held;  ///< the voltage that equals the waveform exactly, if there is one
};

/// A column of G.
struct NoiseSource {
  enum class Strength {
    constant,        ///< `density` is the square of the amplitude
    density,         ///< its owner computes the square of the amplitude
    amplitude,       ///< its owner computes the amplitude, sign and all
    signed_density,  ///< its owner computes the square, and gives it the amplitude's sign
    filter_density,  ///< likewise, into a module's noise filter; see amplitude_over_step
  };
  int element = 0;
  Pair row;
  noise::Kind kind = noise::Kind::thermal;
  noise::Process process;
  Strength strength = Strength::constant;
  double density = 0;
  bool active = true;
  /// A process that enters several rows is a source for each, and they follow each other. This is
  /// how far back the first of them stands.
  int lead = 0;
  std::string name;  ///< that a module gives it

  [[nodiscard]] bool is_white() const { return std::holds_alternative<noise::White>(process); }
};

/// A compact model; see devices/device.hpp, and compiled/device.hpp.
struct DeviceInstance {
  static constexpr int compiled = -1;

  int element = 0;
  int type = 0;  ///< index into device_types(), or `compiled`
  std::vector<int> terminals;
  std::vector<double> constants;
  int first_noise = 0;  ///< its noise sources follow in the order in which it gives them
  bool starts_off = false;
  std::shared_ptr<const compiler::Kernel> kernel;  ///< if it is compiled
};

/// A term that an expression gives. The program's results are the value, its derivative by each
/// control, and the amplitude of each noise source.
struct Behaviour {
  int element = 0;
  Pair row;
  bool is_charge = false;
  std::vector<Pair> controls;
  std::vector<bool> is_nonlinear;  ///< in each control
  Program program;
  int first_noise = 0;

  [[nodiscard]] int noise_count() const {
    return static_cast<int>(program.results.size() - controls.size()) - 1;
  }
};

/// A voltage that a device's currents depend on exponentially once it is above `onset`, and only
/// mildly below.
struct Junction {
  Pair voltage;
  double onset = 0;
  double curvature = 0;  ///< 1/V: half of f''/f' above the onset
};

/// An unknown that jumps between 0 and 1 when `control` passes a level.
struct Trigger {
  int element = 0;
  Pair control;
  int state = 0;
  /// Above 0 if the control is a ramp that cannot chatter, and takes about so long from one level
  /// to the other.
  double ramp_time = 0;
};

/// A branch of the circuit's graph.
struct Edge {
  enum class Kind { resistive, capacitive, inductive, voltage_source, current_source };
  Kind kind = Kind::resistive;
  int element = 0;
  Pair nodes;
  int current = 0;  ///< its unknown, if it has one
};

struct Preset {
  int unknown = 0;
  double value = 0;
};

/// A capacitor's ic=.
struct InitialCharge {
  Pair nodes;
  double capacitance = 0;
  double voltage = 0;
};

struct Equations {
  std::shared_ptr<const netlist::Netlist> netlist;  ///< `element` numbers refer to it
  std::vector<Unknown> unknowns;
  std::unordered_map<std::string, int> currents;  ///< the unknown of an element's current

  std::vector<Coupling> couplings;
  std::vector<Drive> drives;
  std::vector<DeviceInstance> devices;
  std::vector<Behaviour> behaviours;
  std::vector<NoiseSource> noise;
  std::vector<Edge> edges;
  std::vector<Junction> junctions;
  std::vector<Trigger> triggers;

  std::vector<Preset> pinned;      ///< held at the operating point, and the start under uic
  std::vector<Preset> guesses;     ///< held until the operating point is roughly known
  std::vector<Preset> uic_values;  ///< the start under uic only
  std::vector<InitialCharge> uic_charges;

  [[nodiscard]] int size() const { return static_cast<int>(unknowns.size()); }
  [[nodiscard]] const netlist::Element& element(int number) const {
    return netlist->elements[number];
  }

  /// A current must be one that the equations were built to give.
  [[nodiscard]] Pair locate(const netlist::Signal& signal) const {
    if (signal.is_current()) return {currents.at(signal.element), 0};
    return {signal.positive, signal.negative};
  }
};

/// By an element's name, which inputs of its module differ from path to path. The compiler draws no
/// conclusion from those, so that all paths get the same code.
using VaryingInputs = std::unordered_map<std::string, std::vector<bool>>;

struct BuildOptions {
  TimeScale time_scale;
  std::vector<netlist::Signal>
      observed;  ///< a resistor whose current is here gets an unknown for it
  std::shared_ptr<const VaryingInputs> varying;  ///< see compiled/call.hpp
};

/// Checks models, parameters and topology. Use the result only if `diagnostics` has no error.
Equations build_equations(std::shared_ptr<const netlist::Netlist> netlist,
                          const BuildOptions& options, netlist::Diagnostics& diagnostics);

/// Whether two sets of equations differ in values only, so that they can share a block.
bool same_structure(const Equations& first, const Equations& second);

}  // namespace hiss::mna
