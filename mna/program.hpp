// Expressions as straight-line code, which the kernels run on lanes.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "netlist/expression.hpp"

namespace hiss::mna {

struct Instruction {
  netlist::Operation operation;
  std::array<int, 3> operands;  ///< registers
  bool operator==(const Instruction&) const = default;
};

/// The registers hold, in this order: time, the inputs, the constants, and the result of each
/// instruction.
struct Program {
  int input_count = 0;
  std::vector<double> constants;
  std::vector<Instruction> instructions;
  std::vector<int> results;  ///< the register of each expression; -1 for a null one

  [[nodiscard]] int register_count() const {
    return 1 + input_count + static_cast<int>(constants.size() + instructions.size());
  }
};

/// The expressions read time and the variables below `input_count`. Shared subtrees are computed
/// once.
Program compile(std::span<const netlist::Expression> expressions, int input_count);

/// All registers, for one set of inputs.
std::vector<double> run(const Program& program, double time, std::span<const double> inputs);

/// The results among the registers; a null expression gives 0.
std::vector<double> results_in(const Program& program, std::span<const double> registers);

/// The results as expressions again, of the given inputs.
std::vector<netlist::Expression> decompile(const Program& program,
                                           std::span<const netlist::Expression> inputs);

}  // namespace hiss::mna
