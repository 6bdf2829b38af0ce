// Puts object code into memory without LLVM, whose library takes longer to load than all the rest
// of a cached model does. Lane code calls nothing, so there is little to link.
#pragma once

#include <string_view>

namespace hiss::compiler {

/// The address of the object's one function, which stays for good. Null if the object is not ELF
/// for x86-64, or refers to anything but its own constants.
void* place_object(std::string_view object);

}  // namespace hiss::compiler
