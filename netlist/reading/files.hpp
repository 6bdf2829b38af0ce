// Finds and loads the files of a deck, each once.
#pragma once

#include <filesystem>
#include <map>
#include <span>

#include "netlist/reading/deck.hpp"

namespace hiss::netlist {

/// The bytes of a regular file. Throws a Fault at `named_at` if it cannot be read or is too large.
std::string read_bytes(const std::filesystem::path& file, Position named_at);

/// ": the environment variable X is not set", if that is so of one in the path.
std::string reason_for_missing(Span path);

class Files {
 public:
  Files(Deck& deck, Diagnostics& diagnostics) : deck_(deck), diagnostics_(diagnostics) {}

  const Source& add_main(const std::filesystem::path& name, std::string_view bytes);

  /// Adds a folder in which files are sought, after those of the card and the deck.
  void search_in(std::filesystem::path folder) { search_paths_.push_back(std::move(folder)); }

  /// The file that a card names, or null if there is none.
  const Source* find(Span path);

  /// The same, but a missing file is a Fault.
  const Source& open(Span path);

  /// The bytes of a file that holds no cards.
  std::string read_data(Span path);

  /// Where `open` would find the file; it is not read.
  std::filesystem::path path_of(Span path);

  /// NAME.va, for a card that names NAME.osdi.
  std::optional<std::filesystem::path> find_source_of_binary(Span path);

  /// Counts cards that are about to be read against the limits, so that files which include each
  /// other twice over cannot multiply.
  void count(std::span<const Span> cards, Position named_at);

 private:
  void count_file(Span path);
  [[nodiscard]] std::vector<std::filesystem::path> folders_for(Span path) const;
  [[nodiscard]] std::optional<std::filesystem::path> locate(Span path) const;
  const Source& load(const std::filesystem::path& file, Span named_at);

  Deck& deck_;
  Diagnostics& diagnostics_;
  std::map<std::filesystem::path, const Source*> loaded_;  ///< by canonical path
  std::vector<std::filesystem::path> search_paths_;
  std::size_t loaded_bytes_ = 0;
  std::size_t read_bytes_ = 0;
  std::size_t read_cards_ = 0;
  int includes_ = 0;
};

}  // namespace hiss::netlist
