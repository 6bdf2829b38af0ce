#include "netlist/reading/files.hpp"

#include <algorithm>
#include <fstream>

#include "netlist/limits.hpp"
#include "netlist/reading/paths.hpp"

namespace hiss::netlist {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_size(Position where) {
  fail(where, "the deck is larger than the limit of {} MiB", limits::text_bytes >> 20);
}

[[noreturn]] void refuse_missing(Span path) {
  fail(path, "cannot find the file '{}'{}", path.written(), reason_for_missing(path));
}

constexpr std::size_t longest_path = 4096;

}  // namespace

std::string reason_for_missing(Span path) {
  const std::string variable = expand_path(path.written()).unset_variable;
  return variable.empty() ? "" : fmt::format(": the environment variable {} is not set", variable);
}

std::string read_bytes(const fs::path& file, Position named_at) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);  // fails for devices and pipes too
  if (error) {
    fail(named_at, "cannot read '{}': {}", file.string(),
         error == std::errc::not_supported ? "it is no regular file" : error.message());
  }
  if (size > limits::text_bytes) refuse_size(named_at);
  std::string bytes(size, '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
    fail(named_at, "cannot read '{}': {}", file.string(),
         stream.is_open() ? "it ends early" : std::generic_category().message(errno));
  }
  return bytes;
}

const Source& Files::add_main(const fs::path& name, std::string_view bytes) {
  if (bytes.size() > limits::text_bytes) refuse_size({});
  loaded_bytes_ = bytes.size();
  deck_.sources.push_back(make_source(name.string(), bytes, true));
  return *(loaded_[identity_of(name)] = deck_.sources.back().get());
}

void Files::count_file(Span path) {
  if (++includes_ <= limits::includes) return;
  deck_.can_flatten = false;
  fail(path, "more than {} files are included", limits::includes);
}

const Source* Files::find(Span path) {
  count_file(path);
  const std::optional<fs::path> file = locate(path);
  return file ? &load(*file, path) : nullptr;
}

void Files::count(std::span<const Span> cards, Position named_at) {
  read_cards_ += cards.size();
  for (const Span& card : cards) read_bytes_ += card.length;
  if (read_cards_ <= limits::cards && read_bytes_ <= limits::text_bytes) return;
  deck_.can_flatten = false;
  if (read_bytes_ > limits::text_bytes) refuse_size(named_at);
  fail(named_at, "the deck has more than the limit of {} cards", limits::cards);
}

const Source& Files::open(Span path) {
  const Source* const source = find(path);
  if (!source) refuse_missing(path);
  return *source;
}

fs::path Files::path_of(Span path) {
  count_file(path);
  std::optional<fs::path> file = locate(path);
  if (!file) refuse_missing(path);
  return std::move(*file);
}

std::string Files::read_data(Span path) {
  std::string bytes = read_bytes(path_of(path), path);
  read_bytes_ += bytes.size();
  count({}, path);
  return bytes;
}

std::optional<fs::path> Files::find_source_of_binary(Span path) {
  count_file(path);
  if (path.length > longest_path) return std::nullopt;
  const fs::path binary = expand_path(path.written()).path;
  for (const fs::path& folder : folders_for(path)) {
    if (auto file = source_of_binary(folder / binary)) return file;
  }
  for (const fs::path& folder : folders_for(path)) {
    if (auto file = follow(folder, binary.filename().replace_extension(".va"))) return file;
  }
  return std::nullopt;
}

std::vector<fs::path> Files::folders_for(Span path) const {
  std::vector<fs::path> folders = {fs::path(path.source->name).parent_path(),
                                   fs::path(deck_.sources.front()->name).parent_path(),
                                   {}};
  folders.insert(folders.end(), search_paths_.begin(), search_paths_.end());
  return folders;
}

std::optional<fs::path> Files::locate(Span path) const {
  if (path.empty() || path.length > longest_path) return std::nullopt;
  const fs::path wanted = expand_path(path.written()).path;
  std::vector<fs::path> folders = folders_for(path);
  for (const fs::path& folder : folders) {
    if (auto file = follow(folder, wanted)) return file;
  }
  if (!wanted.has_filename()) return std::nullopt;
  std::erase(folders, fs::path());
  if (!fs::path(deck_.sources.front()->name).has_parent_path()) folders.emplace_back();
  for (const fs::path& folder : folders) {
    if (auto file = follow(folder, wanted.filename())) {
      diagnostics_.note(path, fmt::format("there is no '{}'; reading '{}' in its place",
                                          path.written(), file->string()));
      return file;
    }
  }
  return std::nullopt;
}

const Source& Files::load(const fs::path& file, Span named_at) {
  const Source*& source = loaded_[identity_of(file)];
  if (!source) {
    const std::string bytes = read_bytes(file, named_at);
    loaded_bytes_ += bytes.size();
    if (loaded_bytes_ > limits::text_bytes) {
      deck_.can_flatten = false;
      refuse_size(named_at);
    }
    deck_.sources.push_back(make_source(file.string(), bytes, false));
    source = deck_.sources.back().get();
  }
  return *source;
}

}  // namespace hiss::netlist
