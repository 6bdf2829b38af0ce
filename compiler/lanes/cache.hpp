// Object code that earlier runs compiled, in the user's cache folder. Nothing that goes wrong here
// is an error: the code is then compiled again.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace hiss::compiler {

/// 32 hexadecimal digits, from SHA-1.
std::string digest_of(std::string_view bytes);

/// hiss/ in $XDG_CACHE_HOME or ~/.cache. Empty if neither is an absolute path.
std::filesystem::path cache_folder();

/// Only a whole file that no other user could have written is read.
std::optional<std::string> read_cache(const std::string& key);

/// It keeps the newest thousand files.
void write_cache(const std::string& key, std::string_view object);

}  // namespace hiss::compiler
