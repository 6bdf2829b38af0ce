// Paths in decks were often written on Windows, or on another machine.
#include "netlist/reading/files.hpp"

#include <algorithm>
#include <fstream>

#include "netlist/limits.hpp"

namespace hiss::netlist {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_size(Position where) {
  fail(where, "the deck is larger than the limit of {} MiB", limits::text_bytes >> 20);
}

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

}  // namespace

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

const Source* Files::find(Span path) {
  if (++includes_ > limits::includes) {
    deck_.can_flatten = false;
    fail(path, "more than {} files are included", limits::includes);
  }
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
  if (!source) fail(path, "cannot find the file '{}'", path.written());
  return *source;
}

std::optional<fs::path> Files::locate(Span path) const {
  constexpr std::size_t longest_path = 4096;
  if (path.empty() || path.length > longest_path) return std::nullopt;
  std::string written(path.written());
  std::ranges::replace(written, '\\', '/');
  const fs::path wanted = written;
  const fs::path beside_card = fs::path(path.source->name).parent_path();
  const fs::path beside_deck = fs::path(deck_.sources.front()->name).parent_path();

  for (const fs::path& folder : {beside_card, beside_deck, fs::path()}) {
    if (auto file = follow(folder, wanted)) return file;
  }
  if (!wanted.has_filename()) return std::nullopt;
  for (const fs::path& folder : {beside_card, beside_deck}) {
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
