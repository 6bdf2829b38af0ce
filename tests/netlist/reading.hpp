// Reads a deck for a test, and looks into what came out.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <stdexcept>

#include "netlist/netlist.hpp"

namespace hiss::netlist {

using testing::AllOf;
using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::Pointwise;

using Numbers = std::vector<double>;
using Values = std::map<std::string, double>;

inline Values values_of(const std::vector<Parameter>& parameters) {
  Values values;
  for (const Parameter& parameter : parameters) values[parameter.name] = parameter.value;
  return values;
}

struct Reading {
  /// `cards` follow a title, so the first of them is on line 2.
  explicit Reading(const std::string& cards, const Choices& choices = {})
      : netlist(elaborate(parse_deck("title\n" + cards, "deck.cir", diagnostics), choices,
                          diagnostics)) {}

  Reading(std::in_place_t /*from a file*/, const std::filesystem::path& file,
          const Libraries& libraries = {})
      : netlist(elaborate(read_deck(file, diagnostics, libraries), {}, diagnostics)) {}

  /// The messages of one severity, without their excerpts, a line each.
  [[nodiscard]] std::string said(Severity severity) const {
    std::string text;
    for (Message message : diagnostics.messages()) {
      message.excerpt.clear();
      if (message.severity == severity) text += to_string(message) + '\n';
    }
    return text;
  }
  [[nodiscard]] std::string errors() const { return said(Severity::error); }
  [[nodiscard]] std::string warnings() const { return said(Severity::warning); }
  [[nodiscard]] std::string notes() const { return said(Severity::note); }

  [[nodiscard]] const Element& element(const std::string& name) const {
    const auto found = std::ranges::find(netlist.elements, name, &Element::name);
    if (found == netlist.elements.end() || diagnostics.failed()) {
      throw std::runtime_error("cannot give the element " + name + "\n" + errors());
    }
    return *found;
  }

  template <class Kind>
  [[nodiscard]] const Kind& as(const std::string& name) const {
    return std::get<Kind>(element(name).kind);
  }

  [[nodiscard]] double value(const std::string& name) const {
    return as<Passive>(name).value.value_or(std::numeric_limits<double>::quiet_NaN());
  }

  [[nodiscard]] Values parameters(const std::string& name) const {
    return values_of(element(name).parameters);
  }

  /// The names of an element's nodes, with blanks between them.
  [[nodiscard]] std::string nodes(const std::string& name) const {
    std::string names;
    for (const NodeId node : element(name).nodes) names += netlist.node_names[node] + ' ';
    return names.substr(0, names.size() - 1);
  }

  /// A tree's value, given "time" and the signals by name.
  [[nodiscard]] double at(const Expression& tree, const Values& inputs) const {
    return evaluate(tree, [&](const ExpressionNode& leaf) {
      return inputs.at(leaf.operation == Operation::time ? "time" : name_of(leaf.signal, netlist));
    });
  }

  [[nodiscard]] double law(const std::string& name, const Values& inputs) const {
    return at(as<BehaviouralSource>(name).law, inputs);
  }

  Diagnostics diagnostics;
  Netlist netlist;
};

/// Each deck, and a part of the error that it must give.
inline void expect_errors(std::initializer_list<std::pair<std::string, const char*>> cases) {
  for (const auto& [cards, message] : cases) {
    EXPECT_THAT(Reading(cards).errors(), HasSubstr(message)) << cards.substr(0, 200);
  }
}

}  // namespace hiss::netlist
