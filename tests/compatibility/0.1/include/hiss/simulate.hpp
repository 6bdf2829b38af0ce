// Runs a deck. This header brings in the whole API.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <hiss/deck.hpp>
#include <hiss/options.hpp>
#include <hiss/result.hpp>

namespace hiss {

enum class Status { done, failed, cancelled };

/// All that a run gives back. Immutable and cheap to copy.
class [[gnu::visibility("default")]] Run {
 public:
  [[nodiscard]] Status status() const;
  /// Read them even after success: a warning may say that sigma is too low.
  [[nodiscard]] std::vector<Message> messages() const;

  [[nodiscard]] std::int64_t paths() const;  ///< that were run, the failed ones too
  [[nodiscard]] std::int64_t failed_paths() const;
  [[nodiscard]] std::int64_t steps() const;
  [[nodiscard]] std::uint64_t seed() const;
  [[nodiscard]] double fmax() const;  ///< Hz

  /// Throws Error unless the status is `done`, so that a part is not taken for the whole.
  [[nodiscard]] Result result() const;
  /// Whatever there is, whatever the status; it may have no times.
  [[nodiscard]] Result partial_result() const;

 private:
  friend struct Access;
  struct Data;
  explicit Run(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  std::shared_ptr<const Data> data_;
};

/// Throws Error if the deck or the options are at fault. It prints nothing and writes no file.
[[nodiscard, gnu::visibility("default")]] Run simulate(const Deck& deck,
                                                       const Options& options = {});

/// Of the library, such as "0.1.0".
[[nodiscard, gnu::visibility("default")]] std::string version();

}  // namespace hiss
