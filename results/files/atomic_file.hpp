// Writing a file so that it is either the old one or the whole new one, never a part.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>

#include "results/files/file_error.hpp"

namespace hiss::results {

/// Lets `write` fill a temporary file, then renames that over `path`. A symbolic link is followed
/// and an older file's permissions are kept; a device or a pipe is written in place.
void replace_file(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write);

/// Throws now what `replace_file` would throw after a long run, and leaves `path` as it is.
void require_writable(const std::filesystem::path& path);

}  // namespace hiss::results
