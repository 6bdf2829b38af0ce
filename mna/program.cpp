#include "mna/program.hpp"

#include <unordered_map>

namespace hiss::mna {

using netlist::Expression;
using netlist::ExpressionNode;
using netlist::Operation;

Program compile(std::span<const Expression> expressions, int input_count) {
  Program program{.input_count = input_count};
  std::unordered_map<const ExpressionNode*, int> registers;
  const auto visit_all = [&](const auto& visit) {
    for (const Expression& root : expressions) {
      if (!root) continue;
      netlist::transform(root, [&](const Expression& node) {
        if (!registers.contains(node.get())) visit(*node);
        return node;
      });
    }
  };

  visit_all([&](const ExpressionNode& node) {
    if (node.operation == Operation::time) registers[&node] = 0;
    if (node.operation == Operation::variable) registers[&node] = 1 + node.index;
    if (node.operation == Operation::constant) {
      registers[&node] = program.register_count();
      program.constants.push_back(node.value);
    }
  });
  visit_all([&](const ExpressionNode& node) {
    Instruction instruction{node.operation, {}};
    for (std::size_t k = 0; k < node.operands.size(); ++k) {
      instruction.operands.at(k) = registers.at(node.operands[k].get());
    }
    registers[&node] = program.register_count();
    program.instructions.push_back(instruction);
  });

  for (const Expression& root : expressions) {
    program.results.push_back(root ? registers.at(root.get()) : -1);
  }
  return program;
}

std::vector<double> run(const Program& program, double time, std::span<const double> inputs) {
  std::vector<double> registers{time};
  registers.insert(registers.end(), inputs.begin(), inputs.end());
  registers.insert(registers.end(), program.constants.begin(), program.constants.end());
  for (const auto& [operation, operands] : program.instructions) {
    const double first = registers[operands[0]];
    const double second = registers[operands[1]];
    if (operation == Operation::select) {
      registers.push_back(first != 0 ? second : registers[operands[2]]);
    } else {
      registers.push_back(netlist::apply(operation, first, second));
    }
  }
  return registers;
}

std::vector<double> results_in(const Program& program, std::span<const double> registers) {
  std::vector<double> results;
  results.reserve(program.results.size());
  for (const int result : program.results) results.push_back(result < 0 ? 0 : registers[result]);
  return results;
}

std::vector<Expression> decompile(const Program& program, std::span<const Expression> inputs) {
  std::vector<Expression> registers{netlist::time_leaf()};
  registers.insert(registers.end(), inputs.begin(), inputs.end());
  for (const double value : program.constants) registers.push_back(netlist::constant(value));
  for (const auto& [operation, numbers] : program.instructions) {
    const int count = operand_count(operation);
    std::vector<Expression> operands(count);
    for (int k = 0; k < count; ++k) operands[k] = registers[numbers.at(k)];
    registers.push_back(netlist::make(operation, std::move(operands)));
  }
  std::vector<Expression> results;
  results.reserve(program.results.size());
  for (const int result : program.results)
    results.push_back(result < 0 ? nullptr : registers[result]);
  return results;
}

}  // namespace hiss::mna
