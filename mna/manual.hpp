// The parameter tables of all elements, as a page of the manual.
#pragma once

#include <string>

namespace hiss::mna {

/// In Markdown.
std::string parameter_manual();

}  // namespace hiss::mna
