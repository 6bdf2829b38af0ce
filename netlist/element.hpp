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

/// name=[a b c] on a code model.
struct ParameterList {
  std::string name;
  std::vector<double> values;
  Position position;
};

/// A .model card. Which parameters exist is the business of the device that takes it.
struct Model {
  std::string name;
  std::string type;  ///< d, npn, pnp, nmos, pmos, njf, pjf, sw, csw, vswitch, iswitch, r, c, l, ...
  std::vector<Parameter> parameters;  ///< `level` among them
  Position position;
  std::vector<ParameterList> lists;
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

/// exp(-s delay) N(s) / D(s). Coefficients ascend from that of s^0, and the last is not zero.
struct Transfer {
  std::vector<double> numerator{1}, denominator{1};
  double delay = 0;
};

/// B, and the POLY, VALUE, TABLE and LAPLACE forms of E, F, G and H. Noise enters the law only
/// linearly.
struct BehaviouralSource {
  Output output = Output::voltage;
  Expression law;
  std::vector<Transfer> transfers;  ///< if there are any, the law passes through their sum
};

/// An XSPICE block. Only its model's type tells how the pins make ports.
struct CodeModel {
  struct Pin {
    enum class Type { unstated, voltage, current, conductance, source_current, digital };
    static constexpr int open = -1;

    Type type = Type::unstated;
    bool is_differential = false;  ///< the next pin is the port's other end
    bool is_inverted = false;
    int list = 0;      ///< which pair of square brackets it stands in, from 1
    int place = open;  ///< among the element's nodes
    Signal sensed;     ///< of `source_current`
  };
  std::vector<Pin> pins;
};

/// One of LTspice's A devices. It has eight nodes, and a model that holds all its parameters.
struct SpecialFunction {
  /// A noise density that follows the frequency, which is variable 0.
  struct Spectrum {
    std::string name;
    Expression density;
    Position position;
  };
  std::vector<Spectrum> spectra;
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
               Device, CodeModel, SpecialFunction>
      kind;
  std::shared_ptr<const Model> model;
  std::vector<Parameter> parameters;  ///< ic, tc1, temp, w, l, rser...; never m or noisy
  double multiplicity = 1;            ///< m=, times that of the enclosing instances
  bool noisy = true;
  Position position;
};

}  // namespace hiss::netlist
