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

/// A program's results are there once each stage has run, in order; see stages.hpp.
struct LaneCode {
  /// Each number is an aligned pack. Those of the constants follow each other, and those of the
  /// controls and the results lie a block of lanes apart.
  using Function = void (*)(int stage, const double* constants, const double* controls,
                            double* results, double time, double is_static, LaneFunction rare);
  Function run = nullptr;
  int stage_count = 0;
  int slot_count = 0;  ///< the results, and what the stages keep after them
};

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
