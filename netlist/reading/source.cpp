// Splits a file into cards: blanks out comments, and joins continuation lines.
#include "netlist/reading/source.hpp"

#include <algorithm>
#include <array>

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
      if (c == '$' && line.substr(i).starts_with("$ ")) return i;
    } else if (c == '$') {
      if (!is_pspice_node(line.substr(i)) && !starts_path(line, i)) return i;
    } else if (c == '/' && line.substr(i).starts_with("//")) {
      return i;
    }
  }
  return line.size();
}

void split_into_cards(Source& source, bool has_title) {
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
  source->text = decode(bytes);
  source->folded = folded_text(source->text);
  split_into_cards(*source, has_title);
  return source;
}

void throw_fault(Position where, fmt::string_view format, fmt::format_args arguments) {
  throw Fault{where, fmt::vformat(format, arguments)};
}

}  // namespace hiss::netlist
