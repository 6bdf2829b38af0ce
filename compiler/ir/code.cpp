#include "compiler/ir/code.hpp"

#include <fmt/format.h>

namespace hiss::compiler {
namespace {

/// Gives each carry of the loop its next value, and returns the last of them.
std::size_t begin_pass(std::span<const Node> nodes, const Node& repeat,
                       std::vector<double>& values) {
  const std::size_t first = repeat.operands[1];
  std::vector<double> next;
  for (std::size_t k = first; nodes[k].op == Op::carry && nodes[k].index == repeat.index; ++k)
    next.push_back(values[nodes[k].operands[1]]);
  std::ranges::copy(next, values.begin() + repeat.operands[1]);
  return first + next.size() - 1;
}

}  // namespace

std::vector<double> interpret(const Code& code, const Arguments& arguments) {
  std::vector<double> values(code.nodes.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Node& node = code.nodes[k];
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::literal: values[k] = node.value; break;
      case Op::input: values[k] = arguments.inputs[node.index]; break;
      case Op::control: values[k] = arguments.controls[node.index]; break;
      case Op::time: values[k] = arguments.time; break;
      case Op::is_static: values[k] = arguments.is_static ? 1 : 0; break;
      case Op::carry:
      case Op::leave: values[k] = values[a]; break;
      case Op::repeat:
        if (values[a] != 0) k = begin_pass(code.nodes, node, values);
        break;
      default: values[k] = compute(node.op, values[a], values[b], values[c]);
    }
  }
  std::vector<double> results;
  results.reserve(code.results.size());
  for (const Id result : code.results) results.push_back(values[result]);
  return results;
}

std::vector<Id> needed_for(std::span<const Node> nodes, std::span<const Id> roots) {
  std::vector<bool> is_needed(nodes.size(), false);
  std::vector<Id> pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const Id id = pending.back();
    pending.pop_back();
    if (is_needed[id]) continue;
    is_needed[id] = true;
    for (const Id operand : nodes[id].used()) pending.push_back(operand);
  }
  std::vector<Id> needed;
  for (Id id = 0; id < std::ssize(nodes); ++id) {
    if (is_needed[id]) needed.push_back(id);
  }
  return needed;
}

std::string to_string(const Code& code) {
  std::string text;
  for (std::size_t k = 0; k < code.nodes.size(); ++k) {
    const Node& node = code.nodes[k];
    text += fmt::format("%{} = {}", k, name_of(node.op));
    if (node.op == Op::literal) text += fmt::format(" {}", node.value);
    if (node.index != 0 || node.op == Op::input || node.op == Op::control)
      text += fmt::format(" #{}", node.index);
    for (const Id operand : node.used()) text += fmt::format(" %{}", operand);
    text += '\n';
  }
  return text + fmt::format("results %{}\n", fmt::join(code.results, " %"));
}

}  // namespace hiss::compiler
