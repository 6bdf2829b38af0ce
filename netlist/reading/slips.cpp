#include "netlist/reading/slips.hpp"

#include <algorithm>
#include <array>

#include "netlist/number.hpp"

namespace hiss::netlist {
namespace {

struct Sign {
  std::string_view typographic;
  char plain;
};

constexpr auto typographic_signs = std::to_array<Sign>({
    {"\u2212", '-'},
    {"\u2010", '-'},
    {"\u2011", '-'},
    {"\u2012", '-'},
    {"\u2013", '-'},
    {"\u2014", '-'},
    {"\uff0d", '-'},
    {"\u2018", '\''},
    {"\u2019", '\''},
    {"\u201a", '\''},
    {"\u201c", '"'},
    {"\u201d", '"'},
    {"\u201e", '"'},
    {"\u00d7", '*'},
    {"\u2217", '*'},
});

/// Where the name of a file starts on a line; beyond its end if there is none.
std::size_t path_start(std::string_view line) {
  const std::string lower = lower_case(line);
  const std::size_t first = std::min(lower.find_first_not_of(" \t"), lower.size());
  if (is_one_of(lower.substr(first, 4), {".inc", ".lib", ".hdl", ".osd"})) return 0;
  return lower.find("file");
}

void append_with_plain_signs(std::string_view line, std::string& text) {
  const std::size_t path = path_start(line);
  for (std::size_t i = 0; i < line.size();) {
    const auto* const sign = std::ranges::find_if(typographic_signs, [&](const Sign& one) {
      return line.substr(i).starts_with(one.typographic);
    });
    const bool is_mended =
        sign != typographic_signs.end() && (i < path || sign->plain == '"' || sign->plain == '\'');
    text += is_mended ? sign->plain : line[i];
    i += is_mended ? sign->typographic.size() : 1;
  }
}

bool is_ohm(std::string_view unit) { return is_one_of(unit, {"ohm", "ohms", "\u03a9", "\u2126"}); }

bool is_bare_unit(std::string_view word) {
  return is_ohm(word) || is_one_of(word, {"v", "a", "f", "h", "s", "hz", "w", "sec", "volt",
                                          "volts", "amp", "amps", "farad", "henry", "m"});
}

/// The two as SPICE must have them.
std::string joined(std::string_view number, std::string_view unit) {
  const std::string rest = lower_case(unit.substr(1));
  if (unit.front() == 'M' && (rest.empty() || rest == "hz" || is_ohm(rest)))
    return fmt::format("{}meg", number);
  const bool is_farad = unit == "F" || lower_case(unit) == "farad";
  return is_farad ? std::string(number) : fmt::format("{}{}", number, unit);
}

struct Drawing {
  std::string_view start, mark, program, way_out;
};

constexpr auto drawings = std::to_array<Drawing>({
    {"Version 4", "\nSHEET ", "LTspice", "use View > SPICE Netlist, or Tools > Export Netlist"},
    {"Version 4", "\nSymbolType ", "LTspice",
     "export the netlist of a circuit that uses this symbol"},
    {"(kicad_sch", "", "KiCad", "use File > Export > Netlist > SPICE"},
    {"EESchema Schematic", "", "KiCad", "use File > Export > Netlist > SPICE"},
    {"(export", "(version", "KiCad", "export the netlist again, in the format SPICE"},
    {"v {xschem", "", "xschem", "press Netlist, or run xschem --netlist"},
    {"<Qucs Schematic", "", "Qucs-S", "use Simulation > Save netlist, with ngspice chosen"},
    {"v 20", "\nC ", "gEDA or Lepton", "export it with the netlister's spice-sdb back end"},
    {"<?xml", "<eagle", "EAGLE", "export a SPICE netlist from the simulation dialog"},
    {"\u00ff\u00d8\u00ff\u00db", "schematic", "QSPICE", "use View > Netlist, and export that"},
});

}  // namespace

std::string with_plain_signs(std::string text, bool has_title) {
  const auto is_wide = [](unsigned char c) { return c >= 0x80; };
  if (std::ranges::none_of(text, is_wide)) return text;
  std::string plain;
  plain.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    const bool is_title = has_title && plain.empty() && !line.starts_with('.');
    if (is_title || std::ranges::none_of(line, is_wide)) {
      plain += line;
    } else {
      append_with_plain_signs(line, plain);
    }
    rest.remove_prefix(line.size());
  }
  return plain;
}

bool is_unit(std::string_view word) {
  if (is_bare_unit(word)) return true;
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"meg", "t", "g", "k", "m", "u", "\u00b5", "\u03bc",
                                              "n", "p", "f"},
      [&](std::string_view factor) {
        return word == factor ||
               (word.starts_with(factor) && is_bare_unit(word.substr(factor.size())));
      });
}

std::optional<Fault> blank_before_unit(Position where) {
  if (where.file == nullptr) return std::nullopt;
  const auto* const source = static_cast<const Source*>(where.file);
  const std::size_t line_start =
      std::string_view(source->text).substr(0, where.offset).rfind('\n') + 1;
  const std::size_t line_end = std::min(source->text.find('\n', where.offset), source->text.size());
  const Span line = Span{source}.first(line_end).after(line_start).trimmed();
  // Nodes may be numbers, and what follows them a model of any name.
  const std::string_view letter = line.written().starts_with('+') ? "." : line.text().substr(0, 1);
  const int nodes = letter == "." ? 0 : is_one_of(letter, {"m", "q", "j", "s", "x", "a"}) ? 5 : 2;

  constexpr std::string_view separators = " ,=(){}";
  Span before;
  Span rest = line;
  for (int place = 0; rest.text().find_first_not_of(separators) != std::string_view::npos;
       ++place) {
    const std::size_t gap = rest.text().find_first_not_of(separators);
    const bool is_apart =
        rest.text().substr(0, gap).find_first_not_of(' ') == std::string_view::npos;
    rest = rest.after(gap);
    const Span word =
        rest.first(std::min<std::size_t>(rest.text().find_first_of(separators), rest.length));
    rest = rest.after(word.length);
    const std::size_t reach = rest.trimmed().empty() ? line_end : rest.trimmed().offset;
    if (place > nodes + 1 && is_apart && where.offset >= word.offset && where.offset <= reach &&
        !rest.trimmed().text().starts_with('=') && !rest.text().starts_with('(') &&
        is_unit(word.text()) && parse_number(before.text())) {
      const Span both = before.first(word.offset + word.length - before.offset);
      return Fault{both, fmt::format("'{}' has a blank before its unit; write {}", both.written(),
                                     joined(before.written(), word.written()))};
    }
    before = word;
  }
  return std::nullopt;
}

std::string doubt_about(Span number, bool is_resistance) {
  if (number.text().starts_with('{') && number.text().ends_with('}'))
    number = number.first(number.length - 1).after(1).trimmed();
  const std::string_view written = number.written();
  const std::size_t start =
      std::min(number.text().find_first_not_of("0123456789.+-e"), written.size());
  const std::string_view digits = written.substr(0, start);
  const std::string_view suffix = written.substr(start);
  if (suffix.empty()) return {};
  const std::string_view unit = number.text().substr(start + 1);
  const bool means_mega = suffix.front() == 'M'
                              ? is_ohm(unit) || unit == "hz" || (is_resistance && unit.empty())
                              : suffix == "mhz";
  if (means_mega) {
    return fmt::format("in '{0}', SPICE reads M as milli; write {1}meg for mega, or {1}m for milli",
                       written, digits);
  }
  if (is_one_of(number.text().substr(start), {"farad", "farads"}))
    return fmt::format("in '{}', SPICE reads F as femto; write {} for farads", written, digits);
  return {};
}

void refuse_schematic(std::string_view bytes, std::string_view name) {
  const std::string text = decode(bytes.substr(0, 2048));
  for (const auto& [start, mark, program, way_out] : drawings) {
    if (!text.starts_with(start) || text.find(mark) == std::string::npos) continue;
    fail({}, "'{}' is a schematic, and hiss needs a SPICE netlist; export one from {}: {}", name,
         program, way_out);
  }
}

}  // namespace hiss::netlist
