// What hiss has to say about a deck or a run, and the exception that carries it.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace hiss {

struct [[gnu::visibility("default")]] Message {
  enum class Severity { note, warning, error };

  Severity severity = Severity::error;
  std::string text;
  std::string file;       ///< empty where there is no place
  int line = 0;           ///< from 1
  std::string formatted;  ///< as the hiss program prints it, and safe for a terminal
};

/// Bad input, a file that cannot be used, or a request for something that a result lacks.
class [[gnu::visibility("default")]] Error : public std::runtime_error {
 public:
  explicit Error(std::vector<Message> messages);
  explicit Error(const std::string& text);

  /// Warnings and notes too; `what()` has the errors alone.
  [[nodiscard]] const std::vector<Message>& messages() const { return *messages_; }

 private:
  std::shared_ptr<const std::vector<Message>> messages_;  ///< shared, so that a copy cannot throw
};

}  // namespace hiss
