// What XSPICE's blocks share: their ports, which a block takes in the order of its card.
#pragma once

#include "mna/elements/block_parameters.hpp"
#include "mna/elements/logic.hpp"

namespace hiss::mna {

struct Port {
  using Type = netlist::CodeModel::Pin::Type;

  Type type = Type::voltage;
  bool is_open = true;
  bool is_inverted = false;
  Pair nodes;
  netlist::Signal sensed;
};

class CodeSite {
 public:
  using Term = netlist::algebra::Term;

  CodeSite(const Site& at, const netlist::CodeModel& block) : site(at), pins_(block.pins) {}

  /// The next port. A conductance has two nodes unless the card says otherwise, and any other one.
  Port port(Port::Type usual = Port::Type::voltage);
  /// The next ports in square brackets.
  std::vector<Port> ports(Port::Type usual = Port::Type::voltage);

  /// The voltage or current of an analog input; 0 if it is open.
  [[nodiscard]] Term reading(const Port& port) const;
  Term input() { return reading(port()); }

  /// Makes the port a source, and returns the row to which its value is to be added.
  [[nodiscard]] Pair outlet(const Port& port) const;
  void drive(const Port& port, const Term& value) const;
  void output(const Term& value) { drive(port(), value); }

  /// The broken line through two lists of the model, which goes on beyond its ends. Each corner is
  /// rounded over `reach`, or over that share of the shorter segment.
  Term curve(const Term& x, std::string_view xs, std::string_view ys, double reach = 0,
             bool is_share = false);
  /// The cycles of an oscillator since the start, from its control input.
  Term cycles(double usual_frequency, double start = 0);

  /// Reports pins and parameters that are left over.
  void finish();

  const Site& site;
  BlockParameters card{site};

 private:
  std::span<const netlist::CodeModel::Pin> pins_;
  bool lacks_pins_ = false;
};

/// These are false for a type that they do not have.
bool add_analog_block(CodeSite& at, std::string_view type);
bool add_digital_block(CodeSite& at, std::string_view type);

}  // namespace hiss::mna
