// A deck as it was written: cards sorted into subcircuits, with no parameter evaluated yet.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

#include "netlist/netlist.hpp"
#include "netlist/reading/grammar.hpp"

namespace hiss::netlist {

template <class Value>
using NameMap = std::unordered_map<std::string_view, Value>;

/// name=value, or a flag with the value 1.
struct Assignment {
  std::string_view name;
  Span position;
  Formula value;
};

/// R, C, L, K, D, J, M, Q, S, T or W. Only the models in scope tell which of the fields after the
/// first nodes is a further node, the model, or a value.
struct PartCard {
  std::vector<Formula> fields;
};

/// A run of a waveform's arguments. Only PWL can have several, for REPEAT ... ENDREPEAT.
struct ArgumentRun {
  std::vector<Formula> values;
  std::vector<double> samples;  ///< in place of the values: times and values from a file
  std::optional<Formula> repeats;
  bool forever = false;
};

/// V or I.
struct SourceCard {
  std::optional<Formula> dc;
  bool dc_is_bare = false;  ///< written without the keyword
  Span overridden;          ///< a second DC value or waveform, which does not count

  Waveform::Shape shape = Waveform::Shape::none;
  Span keyword;
  std::vector<ArgumentRun> runs;
};

/// A function of s, as an expression or in one of HSPICE's forms.
struct TransferCard {
  enum class Form { expression, coefficients, roots, delay };
  Form form = Form::expression;
  Span keyword;
  std::vector<Formula> numerator;  ///< or the one expression, or the delay
  std::vector<Formula> denominator;
};

/// B, E, F, G or H.
struct ControlledCard {
  enum class Form { gain, polynomial, expression, power, table, rounded_table };
  Form form = Form::gain;
  Output output = Output::voltage;
  std::vector<Formula> inputs;  ///< the controlling signals, or the one expression
  std::vector<Formula> values;  ///< the gain, the coefficients, or the table's x, y, x, y...
  bool has_terminals = false;   ///< the inputs are written as nodes, and not as an expression
  bool is_resistance = false;   ///< the law gives that between the output nodes
  std::optional<TransferCard> transfer;
};

/// A: an XSPICE block, or one of LTspice's functions. The last word before the parameters is the
/// model, or the function.
struct BlockCard {
  struct Pin {
    CodeModel::Pin form;
    Span name;  ///< empty for `null`
  };
  std::vector<Pin> pins;
  Span model;
};

/// X or N.
struct InstanceCard {
  Span subcircuit_name;
  const Subcircuit* subcircuit = nullptr;  ///< null for N, and if there is none of that name
};

struct ElementCard {
  Span name;
  std::vector<Span> nodes;
  std::vector<Assignment> parameters;
  std::variant<PartCard, SourceCard, ControlledCard, InstanceCard, BlockCard> form;

  [[nodiscard]] char letter() const { return name.text().front(); }
};

struct ModelCard {
  Span name;
  Span type;                             ///< may be empty if there is a base
  Span base;                             ///< PSpice's AKO: "a kind of"
  std::vector<Assignment> parameters;    ///< a stray field has no name
  std::shared_ptr<const Model> literal;  ///< the finished model, if the card holds only numbers
  std::optional<Fault> fault;            ///< reported if the model is used
  Span redefinition;                     ///< a later card of the same name, which does not count
  std::vector<ModelCard> namesakes;      ///< later cards of that name for other kinds of element
};

/// One of the cards NAME.1, NAME.2... that share the sizes of a MOS model between them.
struct Bin {
  const ModelCard* card = nullptr;
  /// In metres; null where the card sets no limit.
  const Formula *least_length = nullptr, *most_length = nullptr;
  const Formula *least_width = nullptr, *most_width = nullptr;
};

struct ParameterCard {
  Formula value;
  std::optional<Fault> fault;  ///< stands for the value if that could not be read
};

struct FunctionCard {
  std::vector<std::string_view> arguments;
  Formula body;
};

/// A card that steers the analysis. It is parsed as it is evaluated.
struct Directive {
  enum class Kind {
    transient,
    control_transient,
    temperature,
    initial_condition,
    nodeset,
    output,
    noise,
    measure,
    step,
    constraint
  };
  Kind kind = Kind::transient;
  Span keyword;
  Span arguments;
};

struct Branch;

/// The cards of a subcircuit, or of one branch of an .if.
struct Block {
  std::deque<ElementCard> elements;
  NameMap<ParameterCard> parameters;
  NameMap<FunctionCard> functions;
  NameMap<ModelCard> models;
  NameMap<std::vector<Bin>> bins;  ///< by the name before the dot, in the order of their cards
  std::vector<Assignment> options;
  std::vector<Directive> directives;
  std::vector<std::vector<Branch>> conditionals;
  /// Reported if the block is used: libraries hold much that hiss lacks and a deck never calls.
  std::vector<Fault> faults;
  std::vector<Fault> warnings;  ///< likewise
};

struct Branch {
  Formula condition;  ///< 1 for .else
  std::unique_ptr<Block> block;
};

struct Subcircuit {
  Span name;
  std::vector<Span> pins;
  NameMap<std::size_t> pin_numbers;
  std::vector<Span> default_nodes;  ///< of the last pins, which PSpice's OPTIONAL: lets a card omit
  Block body;                       ///< the parameters of the .subckt card are among its own
  std::optional<Fault> header_fault;  ///< reported if the subcircuit is used
  const Subcircuit* parent = nullptr;
  NameMap<Subcircuit*> children;
  Span redefinition;      ///< a later card of the same name, which does not count
  std::size_t bytes = 0;  ///< of the cards that each instance evaluates
};

/// What a .step changes, if that is no .param. Its values are those of the parameter `name`.
struct SteppedPart {
  Span name;
  Span model, parameter;  ///< both empty for a source's DC value
};

struct Deck {
  std::vector<std::unique_ptr<Source>> sources;
  std::string title;
  Subcircuit top;
  std::deque<Subcircuit> subcircuits;
  std::unordered_set<std::string_view> global_nodes;
  std::vector<VerilogFile> verilog_files;
  bool calls_modules = false;  ///< the top level reaches a card that only a module can serve
  std::size_t flat_size = 0;   ///< at least the number of elements after flattening
  bool can_flatten = true;     ///< false after a recursion, or past a limit
  bool has_step_card = false;
  bool has_hspice_ground = false;  ///< gnd! is node 0, since no element ties it there
  bool steps_temperature = false;
  std::vector<SteppedPart> stepped_parts;
  int alterations = 0;  ///< its .alter blocks, applied or not
  Libraries libraries;
  bool is_whole = true;  ///< false if a card or a file was left out for a fault
};

std::string duplicate_name_message(const ElementCard& element);

}  // namespace hiss::netlist
