// number = [sign] digits [. digits] [exponent] [scale factor] [unit], or 4k7 for 4.7k.
#include "netlist/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "netlist/text.hpp"

namespace hiss::netlist {
namespace {

struct ScaleFactor {
  std::string_view name;
  int exponent = 0;
  double multiplier = 1;
};

// "meg" and "mil" come before "m". The two micros are the micro sign and the Greek letter.
constexpr std::array<ScaleFactor, 13> scale_factors{{{"meg", 6},
                                                     {"mil", -6, 25.4},
                                                     {"t", 12},
                                                     {"g", 9},
                                                     {"k", 3},
                                                     {"r", 0},
                                                     {"m", -3},
                                                     {"u", -6},
                                                     {"\u00b5", -6},
                                                     {"\u03bc", -6},
                                                     {"n", -9},
                                                     {"p", -12},
                                                     {"f", -15}}};

/// The Greek omega, the ohm sign and the degree sign.
constexpr std::array<std::string_view, 3> unit_signs = {"\u03a9", "\u2126", "\u00b0"};

/// Takes a lower-case `prefix` off the text, in whatever case it stands there.
bool take(std::string_view& text, std::string_view prefix) {
  if (!std::ranges::equal(text.substr(0, prefix.size()), prefix, {}, lower_letter)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const auto end = std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; });
  const std::string_view digits(text.begin(), end);
  text.remove_prefix(digits.size());
  return digits;
}

/// Whether the sign is a minus.
bool take_sign(std::string_view& text) { return !take(text, "+") && take(text, "-"); }

/// e-3, or Fortran's d-3.
std::optional<int> take_exponent(std::string_view& text) {
  std::string_view rest = text;
  if (!take(rest, "e") && !take(rest, "d")) return std::nullopt;
  const bool negative = take_sign(rest);
  const std::string_view digits = take_digits(rest);
  if (digits.empty()) return std::nullopt;
  text = rest;
  int exponent = 0;
  for (const char digit : digits) exponent = std::min(10 * exponent + (digit - '0'), 99'999);
  return negative ? -exponent : exponent;
}

const ScaleFactor* take_scale_factor(std::string_view& text) {
  for (const ScaleFactor& factor : scale_factors) {
    if (take(text, factor.name)) return &factor;
  }
  return nullptr;
}

void take_unit(std::string_view& text) {
  while (!text.empty()) {
    const char letter = lower_letter(text.front());
    if (letter >= 'a' && letter <= 'z') {
      text.remove_prefix(1);
    } else if (std::ranges::none_of(unit_signs, [&](auto sign) { return take(text, sign); })) {
      return;
    }
  }
}

/// A value rounded to some digits, with the point moved so that the exponent is a multiple of 3.
struct Thousands {
  std::string mantissa;
  int exponent = 0;
};

Thousands in_thousands(double value, int digits) {
  const std::string scientific = fmt::format("{:.{}e}", std::abs(value), std::max(digits, 1) - 1);
  const std::size_t mark = scientific.find('e');
  const int exponent = std::stoi(scientific.substr(mark + 1));
  const int shift = (exponent % 3 + 3) % 3;
  std::string mantissa = scientific.substr(0, mark);
  std::erase(mantissa, '.');
  const std::size_t whole_digits = shift + 1;
  if (mantissa.size() > whole_digits) {
    mantissa.insert(whole_digits, 1, '.');
  } else {
    mantissa.resize(whole_digits, '0');
  }
  return {value < 0 ? '-' + mantissa : mantissa, exponent - shift};
}

}  // namespace

std::optional<LeadingNumber> leading_number(std::string_view text) {
  std::string_view rest = text;
  const bool negative = take_sign(rest);
  const std::string_view whole = take_digits(rest);
  const bool has_point = take(rest, ".");
  std::string_view fraction = take_digits(rest);
  if (whole.empty() && fraction.empty()) return std::nullopt;
  const std::optional<int> written_exponent = take_exponent(rest);
  const ScaleFactor* const scale = take_scale_factor(rest);
  if (scale && !has_point && !written_exponent) fraction = take_digits(rest);
  take_unit(rest);

  // The scale goes into the exponent, so that 4.7n is rounded once and equals 4.7e-9.
  const int exponent = written_exponent.value_or(0) + (scale ? scale->exponent : 0);
  const std::string plain = fmt::format("0{}.{}e{}", whole, fraction, exponent);
  double value = 0;
  const auto result = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (result.ec != std::errc{} && exponent >= 0) return std::nullopt;  // an underflow gives 0
  if (scale) value *= scale->multiplier;
  if (!std::isfinite(value)) return std::nullopt;
  return LeadingNumber{negative ? -value : value, text.size() - rest.size()};
}

std::optional<double> parse_number(std::string_view text) {
  const std::optional<LeadingNumber> number = leading_number(text);
  if (!number || number->length != text.size()) return std::nullopt;
  return number->value;
}

std::string engineering(double value, std::string_view unit, int digits) {
  constexpr std::array<std::string_view, 11> prefixes = {"a", "f", "p", "n", "u", "m",
                                                         "",  "k", "M", "G", "T"};
  const auto with_unit = [&](const std::string& number, std::string_view prefix) {
    return prefix.empty() && unit.empty() ? number : fmt::format("{} {}{}", number, prefix, unit);
  };
  if (value == 0) return with_unit("0", "");
  if (!std::isfinite(value)) return with_unit(fmt::format("{}", value), "");
  const auto [mantissa, exponent] = in_thousands(value, digits);
  if (exponent < -18 || exponent > 12) {
    return with_unit(fmt::format("{}e{}", mantissa, exponent), "");
  }
  return with_unit(mantissa, prefixes.at(exponent / 3 + 6));
}

std::string spice_number(double value, int digits) {
  constexpr std::array<std::string_view, 10> suffixes = {"f", "p", "n",   "u", "m",
                                                         "",  "k", "meg", "g", "t"};
  if (!std::isfinite(value)) return fmt::format("{}", value);
  auto [mantissa, exponent] = in_thousands(value, digits);
  if (mantissa.find('.') != std::string::npos) {
    mantissa.erase(mantissa.find_last_not_of('0') + 1);
    if (mantissa.back() == '.') mantissa.pop_back();
  }
  if (exponent < -15 || exponent > 12) return fmt::format("{}e{}", mantissa, exponent);
  return fmt::format("{}{}", mantissa, suffixes.at(exponent / 3 + 5));
}

}  // namespace hiss::netlist
