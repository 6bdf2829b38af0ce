// A flat, checked netlist, and the two steps that make one: read, then elaborate.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "netlist/diagnostics.hpp"
#include "netlist/element.hpp"
#include "netlist/measure.hpp"

namespace hiss::netlist {

/// .tran, or `tran` in a .control block. A step or limit that is absent is 0.
struct Transient {
  double step = 0;
  double stop = 0;
  double start = 0;  ///< results before it are not stored
  double max_step = 0;
  bool use_initial_conditions = false;
  Position position;
  double source_ramp = 0;  ///< LTspice's `startup`: the time in which sources rise from zero
};

/// One entry of .ic or .nodeset.
struct NodeVoltage {
  NodeId node = ground;
  double value = 0;
};

/// The .options that hiss follows, and .temp. Temperatures are in degrees Celsius.
struct Options {
  double temperature = 27;
  double nominal_temperature = 27;
  double gmin = 1e-12;
  std::optional<double> reltol, vntol, abstol, rshunt, cshunt;
  double logic_supply = 3.3;  ///< of the bridges that stand where XSPICE's logic meets a circuit
  double scale = 1;           ///< of MOS geometry
  double default_length = 100e-6, default_width = 100e-6;
  double default_drain_area = 0, default_source_area = 0;
};

/// .trannoise; its signals are in `Netlist::outputs`.
struct NoiseCard {
  std::optional<std::int64_t> samples;
  std::optional<std::uint64_t> seed;
  std::optional<double> fmin, fmax, scale;
};

/// .step in any of its forms, a list on .temp, or HSPICE's SWEEP.
struct Sweep {
  std::string parameter;  ///< a key of `Choices::parameters`
  std::vector<double> values;
  std::vector<Sweep> outer;  ///< this one is repeated for each of their values; innermost first
};

/// The parameter whose values are a deck's .alter blocks; 0 is the deck as it stands before them.
inline constexpr std::string_view alter_parameter = "alter";

/// The standard variable behind one call of agauss, gauss, aunif, unif or limit.
struct RandomVariable {
  enum class Law {
    normal,     ///< mean 0, sigma 1
    uniform,    ///< on [-1, 1]
    two_point,  ///< -1 or 1
  };
  std::string name;  ///< of its parameter or element, with the instance path; unique
  Law law = Law::normal;
};

/// .constrain SOURCE {EXPRESSION} name=value...: SOURCE is the control that holds EXPRESSION at 0.
struct Constraint {
  std::string source;
  Expression expression;
  std::string method;  ///< method=, or empty
  std::optional<double> epsilon, alpha, gain;
  Position position;
  std::vector<std::string> cancellers;  ///< cancel=: further controls, which cancel the noise
};

/// A file of Verilog-A modules. It is found here, and read by the compiler.
struct VerilogFile {
  std::filesystem::path path;
  Position position;  ///< of the card that names it; none for one of `Libraries::hdl_files`
  bool is_from_startup = false;  ///< named by .spiceinit, so the deck may well not need it
};

/// What a deck is given from outside.
struct Libraries {
  std::vector<std::string> hdl_files;     ///< Verilog-A, as if .hdl cards named it
  std::vector<std::string> search_paths;  ///< folders for .include, .lib and .hdl
};

/// The parsed text of a netlist and of the files that it includes.
struct Deck;

struct Subcircuit;

/// An X card that was expanded.
struct SubcircuitInstance {
  std::string name;
  const Subcircuit* definition = nullptr;
  std::vector<NodeId> pins;
};

struct Netlist {
  std::shared_ptr<const Deck> deck;  ///< keeps the positions alive
  std::string title;
  std::vector<std::string> node_names;  ///< by NodeId; "0" first; inner nodes are x1.x2.n
  std::vector<NodeId> top_level_nodes;  ///< without ground
  std::vector<Element> elements;
  std::vector<SubcircuitInstance> instances;
  std::optional<Transient> transient;
  std::vector<NodeVoltage> initial_conditions, nodesets;
  Options options;
  std::vector<Signal> outputs;  ///< of .save, .print tran, .plot tran, .probe and .trannoise
  NoiseCard noise;
  std::vector<Measure> measures;
  std::optional<Sweep> sweep;
  std::vector<RandomVariable> random_variables;
  std::vector<Constraint> constraints;
  std::vector<VerilogFile> verilog_files;  ///< each once
};

/// Reads a file and its includes. Null only if the file itself cannot be read; after other errors
/// the deck holds the sound lines, so that later stages can add their own findings.
std::shared_ptr<const Deck> read_deck(const std::filesystem::path& file, Diagnostics& diagnostics,
                                      const Libraries& libraries = {});

/// The same for text in memory; `name` stands in messages and anchors relative includes.
std::shared_ptr<const Deck> parse_deck(std::string_view text, const std::filesystem::path& name,
                                       Diagnostics& diagnostics, const Libraries& libraries = {});

/// Whether a file that starts with these bytes is text, and no simulator's raw file.
bool could_be_deck(std::string_view start);

/// Every file that the deck was read from, the main one first.
std::vector<const SourceFile*> files_of(const Deck& deck);

/// The same as `Netlist::verilog_files`, without the cost of elaborating the deck.
const std::vector<VerilogFile>& verilog_files_of(const Deck& deck);

/// "; did you mean ...?" if a subcircuit of the top level has a name like this one, or nothing.
std::string subcircuit_hint(const Deck& deck, std::string_view name);

/// Whether the deck has a .step card or the like, without the cost of elaborating it.
bool may_sweep(const Deck& deck);

/// How many .alter blocks the deck has.
int alteration_count(const Deck& deck);

/// The deck with so many of those blocks applied.
std::shared_ptr<const Deck> altered(const Deck& deck, int count, Diagnostics& diagnostics);

struct Choices {
  std::map<std::string, double> parameters;  ///< overrides of top-level .param, and `temp`
  std::span<const double> draws;  ///< one for each random variable; empty gives nominal values
};

/// Evaluates parameters and flattens subcircuits. Elements with errors are left out. It may run on
/// several threads at once, and is run once for each path when parameters vary.
Netlist elaborate(const std::shared_ptr<const Deck>& deck, const Choices& choices,
                  Diagnostics& diagnostics);

/// Reads v(a), v(a,b) or i(v1), as a user types a probe; an error offers the nearest name.
std::optional<Signal> parse_signal(std::string_view text, const Netlist& netlist,
                                   Diagnostics& diagnostics);

/// Whether the equations give an element's current without help.
bool has_branch(const Element& element);

/// Puts a source of 0 V in series with each of the currents that has no branch of its own, unless
/// there is one. It is named by `ammeter_name`.
void add_ammeters(std::span<const Signal> currents, Netlist& netlist);
std::string ammeter_name(const Signal& current);

/// "v(a)", "v(a,b)", "i(v1)", "ic(q1)" or "ix(x1:out)".
std::string name_of(const Signal& signal, const Netlist& netlist);

}  // namespace hiss::netlist
