// One element's place in the equations that are being built: what it may read, and what it may add.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "mna/equations.hpp"
#include "mna/parameter_table.hpp"

namespace hiss::mna {

inline constexpr double vacuum_permittivity = 8.854214871e-12;  // F/m, as SPICE has it

/// What all sites of one circuit share.
struct Construction {
  Equations& equations;
  const BuildOptions& options;
  netlist::Diagnostics& diagnostics;
  std::unordered_map<const netlist::Model*, std::vector<double>> model_values;
  std::unordered_map<std::string, double> inductances;  ///< by element name
  /// The instance paths of the subcircuits that hold one of LTspice's A devices.
  std::unordered_set<std::string> ltspice_scopes;
};

/// Temperatures in kelvin.
struct Temperature {
  double actual = 0;
  double nominal = 0;  ///< at which the parameters were measured

  [[nodiscard]] double ratio() const { return actual / nominal; }
  [[nodiscard]] double rise() const { return actual - nominal; }
  [[nodiscard]] double thermal_voltage() const {
    return noise::boltzmann * actual / noise::elementary_charge;
  }
  /// 1 + linear dT + quadratic dT^2.
  [[nodiscard]] double factor(double linear, double quadratic = 0) const {
    return 1 + (linear + quadratic * rise()) * rise();
  }
};

class Site {
 public:
  Site(Construction& construction, int number) : construction_(construction), number_(number) {}

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] Construction& construction() const { return construction_; }
  [[nodiscard]] Equations& equations() const { return construction_.equations; }
  [[nodiscard]] const netlist::Element& element() const { return equations().element(number_); }
  [[nodiscard]] const netlist::Options& options() const { return equations().netlist->options; }
  [[nodiscard]] double multiplicity() const { return element().multiplicity; }

  /// For a lag that stands for none: far below what the steps resolve.
  [[nodiscard]] double negligible_time() const;

  /// Ground for a pin that the element was not given.
  [[nodiscard]] int node(std::size_t pin) const;
  [[nodiscard]] Pair nodes() const { return {node(0), node(1)}; }

  /// The instance path of its subcircuit.
  [[nodiscard]] std::string scope() const {
    return element().name.substr(0, element().name.rfind('.') + 1);
  }

  /// From an instance's temp= and dtemp= and a model's tnom=, in Celsius; the first and last may be
  /// unset.
  [[nodiscard]] Temperature temperature(double own = unset, double offset = 0,
                                        double nominal = unset) const;

  template <class Kind>
  [[nodiscard]] typename Kind::Model model_card() const {
    static constexpr auto specs = specs_of(Kind::model_table);
    return fill_card(Kind::model_table, model_values(specs));
  }
  template <class Kind>
  [[nodiscard]] typename Kind::Instance instance_card() const {
    static constexpr auto specs = specs_of(Kind::instance_table);
    return fill_card(Kind::instance_table,
                     read_parameters(specs, element().parameters, construction_.diagnostics));
  }

  void error(std::string_view text) const;
  void warning(std::string_view text) const;
  /// Says that an ic= has no effect, if it is given and the run would use it.
  void ignore_initial_condition(double value) const;

  int add_unknown(std::string_view role, Unknown::Kind kind = Unknown::Kind::voltage) const;
  void couple(Coupling::Kind kind, Pair row, Pair column, double value, double delay = 0) const;
  void add_edge(Edge::Kind kind, Pair nodes, int current = 0) const;
  /// Returns its number.
  int add_noise(NoiseSource source) const;

  /// With its thermal noise, unless the temperature is 0.
  void add_resistor(Pair nodes, double conductance, double temperature) const;
  void add_capacitor(Pair nodes, double capacitance) const;
  /// The node at the other end of a noisy resistance; `outer` itself below 0.1 nOhm.
  [[nodiscard]] int behind(int outer, double resistance, std::string_view role,
                           double temperature) const;
  /// The same for an inductance; `outer` itself for none.
  [[nodiscard]] int behind_inductance(int outer, double inductance) const;
  /// Lets the unknown `current` flow through the nodes, and starts its row with their voltage.
  void add_branch(Pair nodes, int current, Edge::Kind kind) const;
  /// The unknown of the element's own current, or 0.
  [[nodiscard]] int own_current() const;

 private:
  [[nodiscard]] const std::vector<double>& model_values(std::span<const ParameterSpec> specs) const;

  Construction& construction_;
  int number_;
};

}  // namespace hiss::mna
