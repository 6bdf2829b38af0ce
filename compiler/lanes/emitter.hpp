// The IR to LLVM's assembly language: one function, @kernel, of the type LaneCode::Function.
#pragma once

#include <string>

#include "compiler/lanes/kernel.hpp"

namespace hiss::compiler {

std::string emit(const Code& code, numeric::InstructionSet set, Form form = Form::plain);

}  // namespace hiss::compiler
