// A program, and its code for the lanes of each instruction set.
#pragma once

#include <array>
#include <mutex>

#include "compiler/program.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

/// The doubles in a pack: the lanes that one call of lane code computes.
constexpr int pack_width(numeric::InstructionSet set) { return 2 << static_cast<int>(set); }

/// Computes a rare function for `width` lanes, in place of its first operand.
using LaneFunction = void (*)(int op, int width, double* a, const double* b);

/// Each number is an aligned pack. Those of the constants follow each other, and those of the
/// controls and the results lie a block of lanes apart.
using LaneCode = void (*)(const double* constants, const double* controls, double* results,
                          double time, double is_static, LaneFunction rare);

void compute_in_lanes(int op, int width, double* a, const double* b);

class Kernel {
 public:
  explicit Kernel(Program program) : program_(std::move(program)) {}

  [[nodiscard]] const Program& program() const { return program_; }

  /// Compiled at the first call, or taken from the cache. Throws std::runtime_error if LLVM is
  /// needed and cannot be loaded.
  [[nodiscard]] LaneCode code(numeric::InstructionSet set) const;

 private:
  Program program_;
  mutable std::mutex mutex_;
  mutable std::array<LaneCode, 3> codes_{};
};

}  // namespace hiss::compiler
