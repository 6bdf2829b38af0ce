// Recognises a file's encoding. LTspice writes UTF-16 with or without a mark, and older Windows
// programs write their code page, in which the micro sign is the one byte that matters.
#include <algorithm>
#include <array>
#include <boost/locale/encoding_utf.hpp>

#include "netlist/reading/source.hpp"

namespace hiss::netlist {
namespace {

namespace unicode = boost::locale;

enum class ByteOrder { little, big };

template <class Unit>
std::string from_wide(std::string_view bytes, ByteOrder order) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
    const std::size_t place = i % sizeof(Unit);
    const std::size_t shift = 8 * (order == ByteOrder::little ? place : sizeof(Unit) - 1 - place);
    units[i / sizeof(Unit)] |= static_cast<char32_t>(static_cast<unsigned char>(bytes[i])) << shift;
  }
  return unicode::conv::utf_to_utf<char>(units);
}

char32_t from_windows_1252(unsigned char byte) {
  // It equals Latin-1 but for these 32 codes.
  constexpr std::u32string_view from_0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

/// Bytes that are no UTF-8 are taken as Windows-1252 one by one, as files pasted together need.
std::string from_narrow(std::string_view bytes) {
  using Utf8 = unicode::utf::utf_traits<char>;
  std::string text;
  text.reserve(bytes.size() + 1);
  for (auto next = bytes.begin(); next != bytes.end();) {
    const auto start = next;
    unicode::utf::code_point code = Utf8::decode(next, bytes.end());
    if (code == unicode::utf::illegal || code == unicode::utf::incomplete) {
      code = from_windows_1252(*start);
      next = start + 1;
    }
    Utf8::encode(code, std::back_inserter(text));
  }
  return text;
}

/// Whether most of the first bytes at even (0) or odd (1) offsets are zero, as for ASCII in UTF-16.
bool mostly_zero(std::string_view bytes, std::size_t parity) {
  const std::string_view sample = bytes.substr(0, 400);
  std::size_t zeros = 0;
  for (std::size_t i = parity; i < sample.size(); i += 2) zeros += sample[i] == 0 ? 1 : 0;
  return 4 * zeros > sample.size();
}

std::string to_utf8(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return from_wide<char32_t>(bytes, ByteOrder::little);
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return from_wide<char32_t>(bytes, ByteOrder::big);
  if (bytes.starts_with("\xff\xfe")) return from_wide<char16_t>(bytes, ByteOrder::little);
  if (bytes.starts_with("\xfe\xff")) return from_wide<char16_t>(bytes, ByteOrder::big);
  if (mostly_zero(bytes, 1)) return from_wide<char16_t>(bytes, ByteOrder::little);
  if (mostly_zero(bytes, 0)) return from_wide<char16_t>(bytes, ByteOrder::big);
  return from_narrow(bytes);
}

}  // namespace

std::string decode(std::string_view bytes) {
  constexpr std::string_view byte_order_mark = "\ufeff";
  std::string text = to_utf8(bytes);
  std::size_t kept = 0;
  for (std::size_t i = text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
       i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  if (!text.ends_with('\n')) text += '\n';
  return text;
}

}  // namespace hiss::netlist
