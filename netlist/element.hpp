// The elements of a flat netlist. Names are lower case, values are in SI units.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "netlist/diagnostics.hpp"
#include "netlist/expression.hpp"

namespace hiss::netlist {

/// name=value on a model or an instance. A bare flag such as `off` has the value 1.
struct Parameter {
  std::string name;
  double value = 0;
  Position position;
};

/// A .model card. Which parameters exist is the business of the device that takes it.
struct Model {
  std::string name;
  std::string type;  ///< d, npn, pnp, nmos, pmos, njf, pjf, sw, csw, vswitch, iswitch, r, c, l, ...
  std::vector<Parameter> parameters;  ///< `level` among them
  Position position;
};

/// R, C or L. With neither a value nor a law, the model and the geometry give the value.
struct Passive {
  std::optional<double> value;
  Expression law;              ///< a value that depends on signals or time
  bool law_is_charge = false;  ///< q= of a capacitor, flux= of an inductor
};

/// K: every pair of the inductors is coupled.
struct MutualInductance {
  std::vector<std::string> inductors;
  double coefficient = 0;
};

enum class Output { voltage, current };

/// A source's function of time, with the arguments as written; the missing ones take SPICE's
/// defaults, which depend on .tran. For `pwl` they are time, value, time, value... in order of
/// time.
struct Waveform {
  enum class Shape { none, pulse, sine, exponential, sffm, am, pwl, trnoise, trrandom };
  Shape shape = Shape::none;
  std::vector<double> arguments;
  std::optional<double> repeat_from;  ///< pwl r=
  double delay = 0;                   ///< pwl td=
};

/// V or I.
struct IndependentSource {
  Output output = Output::voltage;
  std::optional<double> dc;
  Waveform waveform;
};

/// E, F, G or H with a plain gain.
struct ControlledSource {
  Output output = Output::voltage;
  Signal control;
  double gain = 0;
};

/// B, and the POLY, VALUE and TABLE forms of E, F, G and H. Noise enters the law only linearly.
struct BehaviouralSource {
  Output output = Output::voltage;
  Expression law;
};

/// D, J, M, N, Q, S, T or W: nodes, a model and parameters. A positional area is the parameter
/// `area`; `ic=a,b,c` gives the parameters `ic`, `ic2` and `ic3`. In a deck with Verilog-A, an X
/// that names no subcircuit is a device too. An N or X that names no .model gets one without
/// parameters, whose name and type are the word on the card.
struct Device {
  std::optional<Signal> control;  ///< the current that works a W switch
};

struct Element {
  std::string name;  ///< with its instance path: x1.x2.r5
  char letter = 0;
  std::vector<NodeId> nodes;  ///< a controlled source has only its two output nodes here
  std::variant<Passive, MutualInductance, IndependentSource, ControlledSource, BehaviouralSource,
               Device>
      kind;
  std::shared_ptr<const Model> model;
  std::vector<Parameter> parameters;  ///< ic, tc1, temp, w, l, rser...; never m or noisy
  double multiplicity = 1;            ///< m=, times that of the enclosing instances
  bool noisy = true;
  Position position;
};

}  // namespace hiss::netlist
