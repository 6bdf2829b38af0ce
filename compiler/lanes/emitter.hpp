// The IR to LLVM's assembly language: one function, @kernel, of the type LaneCode::Function.
#pragma once

#include <string>

#include "compiler/ir/code.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

struct Emitted {
  std::string text;
  int stage_count = 0, slot_count = 0;
};

Emitted emit(const Code& code, numeric::InstructionSet set);

}  // namespace hiss::compiler
