// The IR: a list of operations, each of which names earlier ones as its operands.
//
// It has no jumps. Both sides of a branch are computed, and a `select` takes one. A loop is a run
// of `carry` nodes, a body and a `repeat`; a pass whose condition fails leaves each carry as it is.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "compiler/ir/operation.hpp"

namespace hiss::compiler {

/// The place of a node in its list.
using Id = std::int32_t;

struct Node {
  Op op = Op::literal;
  /// Which input, control or noise; which loop; or which branch of the text a select ends, if any.
  std::int32_t index = 0;
  std::array<Id, 3> operands{};
  double value = 0;  ///< of a literal

  [[nodiscard]] std::span<const Id> used() const {
    return {operands.data(), static_cast<std::size_t>(arity_of(op))};
  }
  bool operator==(const Node&) const = default;
};

struct Code {
  /// In place of a result that lane code need not give.
  static constexpr Id unwanted = -1;

  std::vector<Node> nodes;
  std::vector<Id> results;

  bool operator==(const Code&) const = default;
};

struct Arguments {
  std::span<const double> inputs;
  std::span<const double> controls;
  double time = 0;
  bool is_static = false;
};

/// The results, on plain numbers. This is what lane code must agree with.
std::vector<double> interpret(const Code& code, const Arguments& arguments);

/// The nodes that the roots depend on, in order.
std::vector<Id> needed_for(std::span<const Node> nodes, std::span<const Id> roots);

/// One line for each node, such as "%4 = multiply %1 %3".
std::string to_string(const Code& code);

}  // namespace hiss::compiler
