// From a path as a deck writes it to a file on this machine.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hiss::netlist {

struct ExpandedPath {
  std::filesystem::path path;
  std::string unset_variable;  ///< the first one that has no value; it stays in the path as written
};

/// Puts in the environment for $NAME, ${NAME} and a leading ~/, and reads '\' as '/'.
ExpandedPath expand_path(std::string_view written);

/// `path` from the folder `place`, with each part in whatever case the disk has it.
std::optional<std::filesystem::path> follow(std::filesystem::path place,
                                            const std::filesystem::path& path);

/// NAME.va for the compiled model NAME.osdi, which need not exist. A kit keeps the source beside
/// the binary, or in a folder of Verilog-A up to three levels above it.
std::optional<std::filesystem::path> source_of_binary(const std::filesystem::path& binary);

/// The same for all names of one file.
std::filesystem::path identity_of(const std::filesystem::path& file);

}  // namespace hiss::netlist
