// Splits a file into cards: blanks out comments, and joins continuation lines.
#include "netlist/reading/source.hpp"

#include <algorithm>
#include <array>

#include "netlist/number.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

void blank(Source& source, Span span) {
  std::fill_n(source.folded.begin() + span.offset, span.length, ' ');
}

std::string folded_text(std::string_view text) {
  std::string folded = lower_case(text);
  std::ranges::replace_if(
      folded, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  // No-break, thin and zero-width spaces come with text that is pasted from a data sheet.
  for (const std::string_view space : {"\u00a0", "\u2009", "\u200b", "\u202f", "\ufeff"}) {
    for (std::size_t at = 0; (at = folded.find(space, at)) != std::string::npos;) {
      std::fill_n(&folded[at], space.size(), ' ');
    }
  }
  return folded;
}

/// PSpice's nodes $N_0001, $G_VDD and $D_HI start as ngspice's comments do.
bool is_pspice_node(std::string_view text) {
  return is_one_of(text.substr(0, 3), {"$n_", "$g_", "$d_"});
}

/// Whether a dollar sign at `place` starts a card's path, as in `.lib $PDK_ROOT/models.lib tt`.
bool starts_path(std::string_view line, std::size_t place) {
  const std::size_t keyword_end = line.find(' ');
  return line.find_first_not_of(' ', keyword_end) == place &&
         !line.substr(place).starts_with("$ ") &&
         is_one_of(line.substr(0, keyword_end),
                   {".include", ".inc", ".incl", ".lib", ".hdl", ".osdi", "osdi", "pre_osdi"});
}

/// Whether the word that ends at `place` is a number with a scale factor, a point or a name before
/// it. A node may well be called 1$a.
bool follows_value(std::string_view line, std::size_t place) {
  if (line[place - 1] == ')' || line[place - 1] == '}') return !is_pspice_node(line.substr(place));
  const std::size_t start = line.find_last_of(" =", place - 1) + 1;
  const std::string_view word = line.substr(start, place - start);
  return start > 0 && parse_number(word) &&
         (line[start - 1] == '=' || word.find_first_not_of("0123456789") != std::string_view::npos);
}

/// Where the comment of a trimmed line starts; the line's length if it has none.
std::size_t comment_start(std::string_view line) {
  if (line.starts_with('*') || line.starts_with('#')) return 0;
  bool in_quotes = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (c == '"') in_quotes = !in_quotes && line.find('"', i + 1) != std::string_view::npos;
    if (in_quotes) continue;
    if (c == ';') return i;
    if (i > 0 && line[i - 1] != ' ') {
      if (c == '$' && (line.substr(i).starts_with("$ ") || follows_value(line, i))) return i;
    } else if (c == '$') {
      if (!is_pspice_node(line.substr(i)) && !starts_path(line, i)) return i;
    } else if (c == '/' && line.substr(i).starts_with("//")) {
      return i;
    }
  }
  return line.size();
}

/// Where HSPICE's comment after a star starts; the line's length if it has none. `card` is the
/// start of the card. Where the star could be a product, only a row of stars or two words tell.
std::size_t star_comment_start(std::string_view line, std::string_view card) {
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  const bool is_model = card.starts_with(".model");
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const char c = line[i];
    if (c == '\'' || c == '"') is_quoted = !is_quoted;
    if (c == '{' || (c == '(' && !is_model)) ++depth;
    if (c == '}' || (c == ')' && !is_model)) --depth;
    if (c != '*' || line[i - 1] != ' ' || depth != 0 || is_quoted) continue;
    const std::string_view rest =
        line.substr(std::min(line.find_first_not_of("* ", i), line.size()));
    if (line.substr(i).starts_with("***")) return i;
    if (rest.empty() || !is_letter(rest.front())) continue;
    const std::size_t word_end = std::min(rest.find_first_of(" ()[]{}=+-*/<>?:,"), rest.size());
    const std::string_view next =
        rest.substr(std::min(rest.find_first_not_of(' ', word_end), rest.size()));
    const std::string_view second = next.substr(0, next.find(' '));
    const bool is_prose = !second.empty() && is_letter(second.front()) && second != "noiseless" &&
                          rest.find('=') == std::string_view::npos;
    const bool has_formula = !is_model && (card.find_first_of("={") != std::string_view::npos ||
                                           line.substr(0, i).find('=') != std::string_view::npos ||
                                           card.starts_with(".func") || card.starts_with(".meas") ||
                                           card.starts_with(".param") || card.starts_with(".if"));
    if (is_prose || (!has_formula && rest.find_first_of("}'") == std::string_view::npos)) return i;
  }
  return line.size();
}

void split_into_cards(Source& source, bool has_title) {
  constexpr std::size_t longest_head = 400;
  bool joins_next = false;
  for (Span rest{&source, 0, static_cast<std::uint32_t>(source.text.size())}; !rest.empty();) {
    const Span whole_line = rest.first(rest.written().find('\n'));
    rest = rest.after(whole_line.length + 1);
    Span line = whole_line.trimmed();
    if (has_title && source.cards.empty() && !line.text().starts_with('.')) {
      source.cards.push_back(line);
      continue;
    }

    blank(source, line.after(comment_start(line.text())));
    line = line.trimmed();
    if (line.empty()) continue;
    const bool has_plus = line.text().starts_with('+');
    const bool continues = (has_plus || joins_next) && !source.cards.empty();
    if (line.text().find('*') != std::string_view::npos) {
      const Span card = continues ? source.cards.back() : line;
      const std::string_view head = card.text().substr(0, longest_head);
      blank(source, line.after(star_comment_start(line.text(), head)));
      line = line.trimmed();
    }
    if (has_plus && continues) blank(source, line.first(1));
    joins_next = line.text().ends_with("\\\\");
    if (joins_next) blank(source, line.after(line.length - 2));

    if (continues) {
      Span& card = source.cards.back();
      card.length = line.offset + line.length - card.offset;
    } else {
      source.cards.push_back(line);
    }
  }
}

}  // namespace

Span Span::trimmed() const {
  const std::size_t start = text().find_first_not_of(' ');
  if (start == std::string_view::npos) return first(0);
  return first(text().find_last_not_of(' ') + 1).after(start);
}

std::unique_ptr<Source> make_source(std::string name, std::string_view bytes, bool has_title) {
  auto source = std::make_unique<Source>();
  source->name = std::move(name);
  source->text = with_plain_signs(decode(bytes), has_title);
  source->folded = folded_text(source->text);
  split_into_cards(*source, has_title);
  return source;
}

void throw_fault(Position where, fmt::string_view format, fmt::format_args arguments) {
  throw Fault{where, fmt::vformat(format, arguments)};
}

}  // namespace hiss::netlist
