// A module as it was written, with every name looked up and every type known.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "compiler/ir/graph.hpp"
#include "compiler/sources.hpp"

namespace hiss::compiler::syntax {

enum class Type : std::uint8_t { real, integer, string };

/// The functions that are more than an operation of the IR.
enum class Intrinsic : std::uint8_t {
  ddt,
  idt,
  idtmod,
  ddx,  ///< its second operand is a probe
  limexp,
  junction_limit,  ///< $limit with "pnjlim": the voltage, the thermal and the critical voltage
  laplace_nd,
  laplace_np,
  laplace_zd,
  laplace_zp,
  white_noise,    ///< `index` is the string of its name
  flicker_noise,  ///< likewise
  time,
  is_static,
  environment,     ///< `index` is an Environment
  param_given,     ///< `index` is the variable
  port_connected,  ///< `index` is the node
};

/// What a module may ask of the simulator.
enum class Environment : std::uint8_t { temperature, multiplicity, gmin, tnom, scale, count };

struct Expression {
  enum class Kind : std::uint8_t {
    number,       ///< or a string, by its place in `Module::strings`
    variable,     ///< with one operand, an element of an array
    operation,    ///< && and || skip their second operand if the first settles them
    conditional,  ///< ?:
    potential,    ///< of the branch `index`
    flow,
    port_flow,  ///< into the node `index`
    call,       ///< of the function `index`
    intrinsic,
    list,  ///< {a, b}
  };
  Kind kind = Kind::number;
  Type type = Type::real;
  Op op = Op::literal;
  Intrinsic intrinsic = Intrinsic::ddt;
  std::int16_t depth = 0;
  int index = 0;
  double value = 0;  ///< of a number; of a probe, -1 if it runs against its branch, else 1
  Place place;
  std::vector<Expression> operands;
};

struct Statement {
  enum class Kind : std::uint8_t {
    block,
    assign,      ///< the first expression takes the second
    contribute,  ///< likewise
    choice,      ///< the first of `body` whose expression holds; it may have one more, for none
    loop,        ///< while
    initial,     ///< @(initial_step)
    message,     ///< $strobe, $warning, $error and their like
  };
  Kind kind = Kind::block;
  netlist::Severity severity = netlist::Severity::note;
  bool sets_potential = false;  ///< somewhere within, so that it may decide which nodes there are
  Place place;
  std::vector<Expression> expressions;
  std::vector<Statement> body;
};

/// One `from` or `exclude` of a parameter.
struct Range {
  bool is_excluded = false;
  bool has_low = true, has_high = true;  ///< whether the ends belong to it
  Expression low, high;
};

struct Variable {
  enum class Role : std::uint8_t { variable, local_parameter, parameter };
  std::string_view name;
  Place place;
  Type type = Type::real;
  Role role = Role::variable;
  std::vector<Expression> bounds;  ///< of an array: its first and last index
  std::optional<Expression> initial;
  int parameter = -1;  ///< its first entry in `Module::parameters`

  [[nodiscard]] bool is_array() const { return !bounds.empty(); }
};

/// A number that a card may give: a parameter, or one element of it.
struct Parameter {
  std::string name;  ///< such as r, or taps[2]
  std::vector<std::string> aliases;
  int variable = 0;
  std::vector<Range> ranges;
  bool is_for_instance = false;
  std::string default_text, range_text, units, description;
};

struct Function {
  struct Argument {
    int variable = 0;
    bool is_input = false, is_output = false;
  };
  std::string_view name;
  int result = 0;  ///< a variable; the function's others follow it
  int end = 0;     ///< one past them
  std::vector<Argument> arguments;
  Statement body;
};

struct Discipline {
  std::string_view potential, flow;  ///< the access functions, such as V and I
};

struct Net {
  std::string_view name;
  std::optional<Discipline> discipline;
  bool is_ground = false;
  bool is_optional = false;  ///< a port of which the module asks $port_connected
};

struct Branch {
  std::string name;
  Ends ends;
  bool is_driven = false;  ///< some statement contributes to it
};

struct Module {
  std::shared_ptr<const Sources> sources;
  std::string_view name;
  Place place;
  int port_count = 0;
  std::vector<Net> nets;  ///< ground, the ports, and the inner nodes
  std::vector<Branch> branches;
  std::vector<Variable> variables;
  std::vector<Parameter> parameters;
  std::vector<Function> functions;
  std::vector<std::string> strings;
  Statement analog;
};

}  // namespace hiss::compiler::syntax
