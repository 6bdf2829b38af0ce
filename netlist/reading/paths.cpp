// Paths in decks were often written on Windows, or on another machine.
#include "netlist/reading/paths.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "netlist/text.hpp"

namespace hiss::netlist {
namespace {

namespace fs = std::filesystem;

/// The entry of a folder whose name differs from `name` in case alone; the first, if several do.
std::optional<fs::path> entry_in_any_case(const fs::path& folder, const fs::path& name) {
  const std::string wanted = lower_case(name.string());
  std::optional<fs::path> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end;
       !error && entry != end; entry.increment(error)) {
    const fs::path candidate = entry->path().filename();
    if (lower_case(candidate.string()) == wanted && (!found || candidate < *found)) {
      found = candidate;
    }
  }
  return found;
}

bool continues_variable(char c) {
  const char letter = lower_letter(c);
  return (letter >= 'a' && letter <= 'z') || (c >= '0' && c <= '9') || c == '_';
}

struct Reference {
  std::string name;
  std::size_t length = 1;  ///< as written
};

/// The variable at the start of a path's remainder; it has no name if there is none.
Reference leading_reference(std::string_view text) {
  if (!text.starts_with('$')) return {};
  const bool is_braced = text.starts_with("${");
  const std::string_view rest = text.substr(is_braced ? 2 : 1);
  const std::string name(rest.begin(), std::ranges::find_if_not(rest, continues_variable));
  if (is_braced && !rest.substr(name.size()).starts_with('}')) return {};
  return {name, name.size() + (is_braced ? 3 : 1)};
}

/// The file in a folder, or in the first of its subfolders that has it.
std::optional<fs::path> in_or_below(const fs::path& folder, const fs::path& name) {
  if (auto file = follow(folder, name)) return file;
  std::vector<fs::path> below;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    below.push_back(entry->path());
  }
  std::ranges::sort(below);
  for (const fs::path& subfolder : below) {
    if (auto file = follow(subfolder, name)) return file;
  }
  return std::nullopt;
}

}  // namespace

ExpandedPath expand_path(std::string_view written) {
  std::string text;
  std::string unset;
  for (std::string_view rest = written; !rest.empty();) {
    const bool is_home = rest.size() == written.size() && rest.starts_with("~/");
    const auto [name, length] = is_home ? Reference{"HOME"} : leading_reference(rest);
    // NOLINTNEXTLINE(concurrency-mt-unsafe): hiss never changes its environment
    const char* const value = name.empty() ? nullptr : std::getenv(name.c_str());
    if (!value && unset.empty()) unset = name;
    text += value ? std::string_view(value) : rest.substr(0, length);
    rest.remove_prefix(length);
  }
  std::ranges::replace(text, '\\', '/');
  return {text, unset};
}

std::optional<fs::path> follow(fs::path place, const fs::path& path) {
  std::error_code error;
  for (const fs::path& part : path) {
    if (fs::exists(place / part, error)) {
      place /= part;
    } else if (const std::optional<fs::path> entry = entry_in_any_case(place, part)) {
      place /= *entry;
    } else {
      return std::nullopt;
    }
  }
  return place;
}

fs::path identity_of(const fs::path& file) {
  std::error_code error;
  const fs::path canonical = fs::canonical(file, error);
  return error ? file : canonical;
}

std::optional<fs::path> source_of_binary(const fs::path& binary) {
  constexpr int levels_above = 3;
  const fs::path name = binary.filename().replace_extension(".va");
  fs::path folder = binary.parent_path().lexically_normal();
  std::error_code error;
  if (fs::is_regular_file(folder / name, error)) return folder / name;
  for (int level = 0; level <= levels_above; ++level) {
    for (const char* const sources : {"verilog-a", "veriloga", "va"}) {
      if (!fs::is_directory(folder / sources, error)) continue;
      if (auto file = in_or_below(folder / sources, name)) return file;
    }
    folder = (folder / "..").lexically_normal();
  }
  return std::nullopt;
}

}  // namespace hiss::netlist
