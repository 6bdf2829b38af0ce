// LLVM's code generator and linker. The library takes longer to load than a small circuit takes to
// run, so it is opened only when a function here is first called. All throw std::runtime_error.
#pragma once

#include <string>
#include <string_view>

#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

/// All but the text that the object code depends on. It names a set, and never the host.
std::string target_of(numeric::InstructionSet set);

/// Compiles LLVM's assembly language.
std::string compile_object(const std::string& text, numeric::InstructionSet set);

/// Links the object into this process for good, and returns the address of @kernel.
void* link_object(std::string_view object);

}  // namespace hiss::compiler
