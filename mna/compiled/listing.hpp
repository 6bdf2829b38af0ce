// A module's ports and parameters as Markdown, in the layout of the built-in devices' tables.
#pragma once

#include <string>

#include "compiler/syntax.hpp"

namespace hiss::mna {

std::string listing_of(const compiler::syntax::Module& module);

}  // namespace hiss::mna
