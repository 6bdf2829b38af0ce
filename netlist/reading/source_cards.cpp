// V and I cards: [[DC] value] [AC magnitude [phase]] [SHAPE(arguments)] [name=value], in any order.

#include <array>
#include <cmath>

#include "netlist/number.hpp"
#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

using Shape = Waveform::Shape;

Shape shape_named(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, Shape>, 9> shapes{
      {{"pulse", Shape::pulse},
       {"sin", Shape::sine},
       {"sine", Shape::sine},
       {"exp", Shape::exponential},
       {"sffm", Shape::sffm},
       {"am", Shape::am},
       {"pwl", Shape::pwl},
       {"trnoise", Shape::trnoise},
       {"trrandom", Shape::trrandom}}};
  for (const auto& [name, shape] : shapes) {
    if (name == word) return shape;
  }
  return Shape::none;
}

bool is_small_signal_keyword(std::string_view word) {
  return is_one_of(word, {"ac", "acmag", "acphase", "distof1", "distof2"});
}

/// Whether the cursor is at something that ends a list of values.
bool at_source_keyword(const Cursor& cursor) {
  const std::string_view word = cursor.next_word();
  return cursor.at_assignment() || is_one_of(word, {"dc", "tran", "noiseless", "load"}) ||
         is_small_signal_keyword(word) || shape_named(word) != Shape::none;
}

/// NAME [chan=N]
void parse_sound_file(Cursor& cursor, ElementCard& element, const OpenFile& open_file) {
  auto& source = std::get<SourceCard>(element.form);
  source.shape = Shape::pwl;
  source.keyword = cursor.word("wavefile");
  cursor.accept('=');
  const Span path = cursor.path();
  double channel = 0;
  if (cursor.accept_word("chan")) {
    cursor.accept('=');
    const Span written = cursor.field();
    channel = parse_number(written.text()).value_or(-1);
    if (channel < 0 || channel > 65535 || channel != std::floor(channel))
      fail(written, "the channel must be a whole number, from 0");
  }
  source.runs = {{.samples = open_file(path, static_cast<int>(channel))}};
}

/// FILE, REPEAT, ENDREPEAT, R and the scale factors, which may stand among a PWL's points.
bool accept_pwl_keyword(Cursor& cursor, ElementCard& element, const OpenFile& open_file) {
  std::vector<ArgumentRun>& runs = std::get<SourceCard>(element.form).runs;
  const std::string_view word = cursor.next_word();
  if (cursor.accept_word("file")) {
    cursor.accept('=');
    Span path = cursor.path();
    if (path.text().ends_with(')')) path = path.first(path.length - 1);
    if (!runs.back().values.empty() || !runs.back().samples.empty())
      fail(path, "a PWL takes its points from one file, or from the card");
    runs.back().samples = open_file(path, std::nullopt);
  } else if (cursor.accept_word("repeat")) {
    ArgumentRun& run = runs.emplace_back();
    run.forever = cursor.accept_word("forever");
    cursor.accept_word("for");
    if (!run.forever) run.repeats = cursor.value("FOREVER, or FOR and a count");
  } else if (cursor.accept_word("endrepeat")) {
    runs.emplace_back();
  } else if (word == "r" && !cursor.at_assignment()) {
    const Span position = cursor.word("r");
    element.parameters.push_back({"r", position, cursor.at_value() ? cursor.value() : Formula{}});
  } else if (cursor.at_assignment() &&
             is_one_of(word, {"r", "td", "time_scale_factor", "value_scale_factor"})) {
    parse_parameter(cursor, element);
  } else {
    return false;
  }
  return true;
}

void parse_waveform(Cursor& cursor, ElementCard& element, const OpenFile& open_file) {
  auto& source = std::get<SourceCard>(element.form);
  const Span keyword = cursor.word("a waveform");
  if (source.shape != Shape::none) source.overridden = source.keyword;
  source.shape = shape_named(keyword.text());
  source.keyword = keyword;
  source.runs = {ArgumentRun{}};
  cursor.accept('=');
  while (cursor.more()) {
    if (source.shape == Shape::pwl && accept_pwl_keyword(cursor, element, open_file)) continue;
    if (at_source_keyword(cursor)) break;
    if (!source.runs.back().samples.empty())
      fail(cursor.field(), "a PWL takes its points from one file, or from the card");
    source.runs.back().values.push_back(cursor.value());
  }
}

/// As in ngspice, a bare value beats one after DC, and otherwise the last one counts.
void parse_dc_value(Cursor& cursor, ElementCard& element, bool is_bare) {
  auto& source = std::get<SourceCard>(element.form);
  Formula value = cursor.single_value();
  if (source.dc && is_bare) {
    fail(value.span, "unexpected '{}': {} takes 2 nodes and one DC value", value.span.text(),
         element.name.text());
  }
  if (source.dc_is_bare) {
    source.overridden = value.span;
    return;
  }
  if (source.dc) source.overridden = source.dc->span;
  source.dc = std::move(value);
  source.dc_is_bare = is_bare;
}

}  // namespace

void parse_source(Cursor& cursor, ElementCard& element, const OpenFile& open_file) {
  element.form = SourceCard{};
  while (cursor.more()) {
    const std::string_view word = cursor.next_word();
    if (shape_named(word) != Shape::none) {
      parse_waveform(cursor, element, open_file);
    } else if (is_small_signal_keyword(word)) {
      cursor.accept_word(word);
      cursor.accept('=');
      for (int i = 0; i < 2 && cursor.more() && !at_source_keyword(cursor); ++i) cursor.value();
    } else if (cursor.accept_word("dc") || cursor.accept_word("tran")) {
      cursor.accept('=');
      if (cursor.more() && !at_source_keyword(cursor)) parse_dc_value(cursor, element, false);
    } else if (word == "wavefile") {
      parse_sound_file(cursor, element, open_file);
    } else if (is_one_of(word, {"stimulus", "external", "pat", "lfsr", "portnum", "trigger"})) {
      fail(cursor.word("a keyword"), "{}: {} sources are not supported", element.name.text(), word);
    } else if (cursor.at_assignment() || is_one_of(word, {"noiseless", "load"})) {
      parse_parameter(cursor, element);
    } else {
      // dc5, with no blank, is common in hand-written decks.
      if (word.starts_with("dc") && parse_number(word.substr(2))) cursor.accept_prefix("dc");
      parse_dc_value(cursor, element, true);
    }
  }
}

}  // namespace hiss::netlist
