// Words and lists, as decks and messages have them.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace hiss::netlist {

/// Of ASCII letters only, whatever the locale.
constexpr char lower_letter(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}
std::string lower_case(std::string_view text);

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

/// "a, b and c", or "a, b, c and 5 more".
std::string listed(const std::vector<std::string>& names, std::size_t most = 6);

/// Text that cannot steer a terminal: C0 and C1 controls are spelt out.
std::string printable(std::string_view text);

}  // namespace hiss::netlist
