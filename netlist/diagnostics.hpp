// Messages about a deck, each tied to the place that caused it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hiss::netlist {

/// A file of a deck, decoded to UTF-8.
struct SourceFile {
  std::string name;  ///< as messages show it
  std::string text;  ///< lines end in '\n'
};

/// A stretch of one line. It is valid while the Deck, or a Netlist made from it, lives.
struct Position {
  const SourceFile* file = nullptr;  ///< null where a message has no place
  std::uint32_t offset = 0;          ///< bytes into the file's text
  std::uint32_t length = 0;
};

enum class Severity { note, warning, error };

/// A message that stands alone: it outlives the deck.
struct Message {
  Severity severity = Severity::error;
  std::string text;
  std::string file;     ///< empty where there is no place
  int line = 0;         ///< from 1
  std::string excerpt;  ///< the line, and a caret under the place

  bool operator==(const Message&) const = default;
};

/// "file:line: error: text". Control characters are escaped.
std::string headline(const Message& message);
/// The same, then the excerpt.
std::string to_string(const Message& message);

/// Collects messages, so that all faults of a deck are reported at once. A message that repeats
/// at one place, as in every instance of a subcircuit, is kept once. Past
/// `limits::messages` of one severity, a last message says that more were left out.
class Diagnostics {
 public:
  void error(Position where, std::string text);
  void warning(Position where, std::string text);
  void note(Position where, std::string text);

  /// Takes over a message of another collection.
  void add(Message message);

  [[nodiscard]] bool failed() const { return failed_; }
  [[nodiscard]] const std::vector<Message>& messages() const { return messages_; }

 private:
  void add(Severity severity, Position where, std::string text);

  std::vector<Message> messages_;
  std::vector<std::uint32_t> offsets_;  ///< of each message in its file
  std::array<int, 3> counts_{};         ///< by severity
  bool failed_ = false;
};

}  // namespace hiss::netlist
