// The IR to LLVM's assembly language: one function, @kernel, of the type LaneCode::Function.
#pragma once

#include <string>

#include "compiler/ir/code.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

std::string emit(const Code& code, numeric::InstructionSet set);

}  // namespace hiss::compiler
