// Turns a position into a line number and an excerpt with a caret.
#include "netlist/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "netlist/limits.hpp"
#include "netlist/text.hpp"

namespace hiss::netlist {
namespace {

constexpr std::array<std::string_view, 3> severity_names = {"note", "warning", "error"};

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }

/// The nearest start of a UTF-8 character at or before `offset`.
std::size_t character_start(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return text.size();
  while (offset > 0 && continues_character(text[offset])) --offset;
  return offset;
}

std::size_t columns(std::string_view text) {
  const std::string shown = printable(text);
  return shown.size() - std::ranges::count_if(shown, continues_character);
}

/// A window of `line` around the place, and the caret line under it.
std::string excerpt_of(std::string_view line, std::size_t offset, std::size_t length) {
  constexpr std::size_t reach = 80;
  const std::size_t first = character_start(line, offset > reach ? offset - reach : 0);
  const std::size_t last = character_start(line, offset + reach);
  const std::string_view opening = first > 0 ? "..." : "";
  const std::size_t indent = opening.size() + columns(line.substr(first, offset - first));
  const std::size_t width = columns(line.substr(0, last).substr(std::min(offset, last), length));
  return fmt::format("  {}{}{}\n  {}^{}", opening, printable(line.substr(first, last - first)),
                     last < line.size() ? "..." : "", std::string(indent, ' '),
                     std::string(width > 0 ? width - 1 : 0, '~'));
}

void locate(Message& message, Position where) {
  const std::string_view text = where.file->text;
  const std::string_view before = text.substr(0, where.offset);
  const std::size_t start = before.rfind('\n') + 1;
  const std::string_view line = text.substr(start, text.find('\n', start) - start);
  message.file = where.file->name;
  message.line = 1 + static_cast<int>(std::ranges::count(before, '\n'));
  message.excerpt = excerpt_of(line, before.size() - start, where.length);
}

/// Messages quote the deck, whose words may be of any length.
void shorten(std::string& text) {
  constexpr std::size_t longest = 2000;
  if (text.size() <= longest) return;
  text.resize(character_start(text, longest));
  text += "...";
}

}  // namespace

std::string headline(const Message& message) {
  std::string text;
  if (!message.file.empty()) text = fmt::format("{}:{}: ", printable(message.file), message.line);
  text += fmt::format("{}: {}", severity_names.at(static_cast<std::size_t>(message.severity)),
                      printable(message.text));
  return text;
}

std::string to_string(const Message& message) {
  return message.excerpt.empty() ? headline(message) : headline(message) + '\n' + message.excerpt;
}

void Diagnostics::error(Position where, std::string text) {
  failed_ = true;
  add(Severity::error, where, std::move(text));
}

void Diagnostics::warning(Position where, std::string text) {
  add(Severity::warning, where, std::move(text));
}

void Diagnostics::note(Position where, std::string text) {
  add(Severity::note, where, std::move(text));
}

void Diagnostics::add(Message message) {
  const auto is_same = [&](const Message& earlier) {
    return earlier.text == message.text && earlier.file == message.file &&
           earlier.line == message.line;
  };
  failed_ = failed_ || message.severity == Severity::error;
  if (std::ranges::any_of(messages_, is_same)) return;
  messages_.push_back(std::move(message));
  offsets_.push_back(0);
}

void Diagnostics::add(Severity severity, Position where, std::string text) {
  const auto rank = static_cast<std::size_t>(severity);
  if (counts_.at(rank) > limits::messages) return;
  shorten(text);
  const std::string_view file = where.file ? std::string_view(where.file->name) : "";
  for (std::size_t i = 0; i < messages_.size(); ++i) {
    const Message& earlier = messages_[i];
    if (offsets_[i] == where.offset && earlier.text == text && earlier.file == file) return;
  }

  Message message{severity, std::move(text)};
  if (++counts_.at(rank) > limits::messages) {
    message.text = fmt::format("further {}s are left out", severity_names.at(rank));
  } else if (where.file) {
    locate(message, where);
  }
  messages_.push_back(std::move(message));
  offsets_.push_back(where.offset);
}

}  // namespace hiss::netlist
