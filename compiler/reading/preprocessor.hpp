// Includes, macros and conditional text.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "compiler/reading/lexer.hpp"

namespace hiss::compiler {

/// Gives the bytes of a file, or nothing if there is none. It may throw a Fault with no place.
using FileReader = std::function<std::optional<std::string>(const std::filesystem::path&)>;

/// Reads regular files of the disk.
std::optional<std::string> read_from_disk(const std::filesystem::path& file);

/// The tokens of a file, the last of them of the kind `end`. A file is included from beside the one
/// that names it, from beside the first, or from the standard headers. Throws a Fault.
std::vector<Token> preprocess(const std::filesystem::path& name, std::string_view bytes,
                              const FileReader& read, Sources& sources);

/// The text of disciplines.vams or constants.vams, under any of their names.
std::optional<std::string_view> standard_header(std::string_view name);

/// Whether it is one of those, and so on no disk.
inline bool is_standard_header(const netlist::SourceFile& file) {
  return standard_header(file.name) == file.text;
}

}  // namespace hiss::compiler
