// A program, and its code for the lanes of each instruction set.
#pragma once

#include <array>
#include <mutex>

#include "compiler/program.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

/// The doubles in a pack, which fills one register.
constexpr int pack_width(numeric::InstructionSet set) { return 2 << static_cast<int>(set); }

/// Computes a rare function for `width` lanes, in place of its first operand.
using LaneFunction = void (*)(int op, int width, double* a, const double* b);

/// Which of a program's codes.
enum class Form {
  plain,        ///< an instance's constants are plain numbers, which hold for all lanes
  varied,       ///< they are aligned packs
  values_only,  ///< as `plain`, but with only the results that are the rows' sums, noise or a fault
};

/// The lanes that one call computes. Values alone are mostly one long chain of operations that
/// wait for each other, and leave registers free for a second pack.
constexpr int width_of(numeric::InstructionSet set, Form form) {
  return form == Form::values_only ? 2 * pack_width(set) : pack_width(set);
}

/// A program's results are there once each stage has run, in order; see stages.hpp.
struct LaneCode {
  /// The constants follow each other. Controls and results are aligned packs, a block of lanes
  /// apart.
  using Function = void (*)(int stage, const double* constants, const double* controls,
                            double* results, double time, double is_static, LaneFunction rare);
  Function run = nullptr;
  int width = 0;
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
  [[nodiscard]] LaneCode code(numeric::InstructionSet set, Form form = Form::plain) const;

 private:
  Program program_;
  mutable std::mutex mutex_;
  mutable std::array<std::array<LaneCode, 3>, 3> codes_{};
};

}  // namespace hiss::compiler
