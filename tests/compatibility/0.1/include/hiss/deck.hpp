// A SPICE netlist that has been read.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include <hiss/error.hpp>

namespace hiss {

/// Immutable and cheap to copy. Reading throws Error for faults of syntax; those of values, models
/// and topology depend on the options, so `simulate` finds them.
class [[gnu::visibility("default")]] Deck {
 public:
  [[nodiscard]] static Deck read(const std::filesystem::path& file);

  /// The first line is the title. `name` stands in messages and anchors relative includes.
  [[nodiscard]] static Deck parse(std::string_view text,
                                  const std::filesystem::path& name = "deck.cir");

 private:
  friend struct Access;
  struct Data;
  explicit Deck(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  std::shared_ptr<const Data> data_;
};

}  // namespace hiss
