// Chooses which cards are read, and in what order: the title, .include, .lib, .control and .end.
#include <algorithm>
#include <span>
#include <utility>

#include "netlist/limits.hpp"
#include "netlist/netlist.hpp"
#include "netlist/reading/builder.hpp"
#include "netlist/reading/files.hpp"
#include "netlist/reading/guesses.hpp"
#include "netlist/reading/slips.hpp"
#include "netlist/reading/startup.hpp"
#include "netlist/reading/verilog_files.hpp"
#include "netlist/reading/waveform_files.hpp"

namespace hiss::netlist {
namespace {

using Cards = std::span<const Span>;

Cursor after_keyword(Span card) { return Cursor(card.after(keyword_of(card).size())); }

/// Takes the cards up to the one with the keyword `end` off the front, and drops that one.
Cards take_until(Cards& cards, std::string_view end) {
  const Cards taken(cards.begin(), std::ranges::find(cards, end, keyword_of));
  cards = cards.subspan(std::min(taken.size() + 1, cards.size()));
  return taken;
}

/// NAME, if the card is `.lib NAME`.
std::string_view lone_library_name(Span card) {
  if (keyword_of(card) != ".lib") return {};
  const std::string_view name = after_keyword(card).rest().text();
  return name.find(' ') == std::string_view::npos ? name : std::string_view();
}

/// `.lib NAME` opens a section if an .endl closes it. Otherwise NAME is a file, as in PSpice.
bool opens_section(Span card, Cards later) {
  if (lone_library_name(card).empty()) return false;
  for (const Span& next : later) {
    if (keyword_of(next) == ".endl") return true;
    if (!lone_library_name(next).empty()) break;
  }
  return false;
}

class Reader {
 public:
  Reader(Deck& deck, int alterations, Diagnostics& diagnostics)
      : deck_(deck),
        wanted_alterations_(alterations),
        diagnostics_(diagnostics),
        files_(deck, diagnostics),
        verilog_(deck, files_, diagnostics),
        builder_(
            deck,
            [this](Span path, std::optional<int> channel) { return read_points(path, channel); },
            diagnostics) {}

  void read_main(const std::filesystem::path& name, std::string_view bytes,
                 const Libraries& libraries) {
    Cards cards = files_.add_main(name, bytes).cards;
    files_.count(cards, {});
    const Startup startup = read_startup(deck_, diagnostics_);
    for (const std::string& folder : libraries.search_paths) files_.search_in(folder);
    for (const std::filesystem::path& folder : startup.search_paths) files_.search_in(folder);
    for (const std::string& file : libraries.hdl_files) verilog_.add_given(file);

    reading_.push_back(cards.data());
    if (!cards.empty() && take_title(cards.front())) cards = cards.subspan(1);
    read(cards);
    builder_.finish();
    if (deck_.can_flatten) link_deck(deck_, diagnostics_);
    if (deck_.calls_modules) {
      for (const Span& binary : startup.binaries) verilog_.add_from_startup(binary);
    }
    verilog_.finish();
  }

 private:
  std::vector<double> read_points(Span path, std::optional<int> channel) {
    if (channel) return read_sound(files_.read_data(path), *channel, path);
    const Source& table = files_.open(path);
    files_.count(table.cards, path);
    return read_table(table, diagnostics_);
  }

  /// False if the first line is a card that nobody would write as a title.
  bool take_title(Span line) {
    if (is_one_of(keyword_of(line),
                  {".title", ".include", ".inc", ".lib", ".param", ".model", ".subckt", ".options",
                   ".option", ".global", ".control", ".hdl"})) {
      return false;
    }
    deck_.title = line.written().substr(0, line.written().find('\n'));
    if (reads_as_element(line) || keyword_of(line).size() > 1) {
      diagnostics_.note(line, "the first line is the title, and no part of the circuit");
    }
    return true;
  }

  /// In a library, a slip outside all subcircuits belongs to nothing that a deck could use.
  void read(Cards cards, bool in_library = false) {
    bool ended = false;
    bool has_prose = false;
    while (!cards.empty() && deck_.can_flatten) {
      const Span card = cards.front();
      cards = cards.subspan(1);
      try {
        if (keyword_of(card) == ".end") {
          ended = reading_.size() == 1;  // as in ngspice, it does not end an included file
        } else if (ended && keyword_of(card).empty() && !builder_.in_subcircuit()) {
          warn_of_text_after_end(card);
        } else if (in_library && builder_.depth() == 0 && keyword_of(card).empty()) {
          if (Cursor(card).more() && !std::exchange(has_prose, true))
            builder_.warn(card, "this is no card; all such lines of this library are ignored");
        } else {
          read_card(card, cards);
        }
      } catch (const Fault& fault) {
        const bool is_stray = is_one_of(keyword_of(card), {".ends", ".param", ".func", ".model"});
        const bool loses_nothing = reading_.size() > 1 && keyword_of(card) == ".ends";
        if (((in_library && is_stray) || loses_nothing) && builder_.depth() == 0 &&
            deck_.can_flatten) {
          builder_.warn(fault.where, "this card of a library is ignored: " + fault.text);
        } else {
          builder_.reject(fault);
        }
      }
    }
    if (in_library && deck_.can_flatten) builder_.close_library();
  }

  /// Each block builds on those before it.
  void read_alteration(Span card, Cards& later) {
    if (reading_.size() > 1 || builder_.depth() > 0)
      fail(card, ".alter belongs in the main file, outside all subcircuits");
    if (++deck_.alterations <= wanted_alterations_) return builder_.start_alteration();
    deck_.alterations +=
        static_cast<int>(std::ranges::count(take_until(later, ".end"), ".alter", keyword_of));
    later = {};
  }

  void read_card(Span card, Cards& later) {
    const std::string_view keyword = keyword_of(card);
    if (is_one_of(keyword, {".include", ".inc", ".incl"})) {
      const Span path = whole_path(after_keyword(card));
      include(files_.open(path).cards, path);
    } else if (opens_section(card, later)) {
      take_until(later, ".endl");
    } else if (keyword == ".lib") {
      read_library(after_keyword(card));
    } else if (keyword == ".control") {
      for (const Span& line : take_until(later, ".endc")) read_command(line);
    } else if (keyword == ".hdl" || keyword == ".osdi") {
      verilog_.add(whole_path(after_keyword(card)));
    } else if (keyword == ".aliases") {  // PSpice's map back to its schematic
      take_until(later, ".endaliases");
    } else if (keyword == ".alter") {
      read_alteration(card, later);
    } else if (keyword == ".data") {
      diagnostics_.warning(card, ".data is not supported; its block is ignored");
      take_until(later, ".enddata");
    } else if (keyword != ".endl" && keyword != ".endc") {
      builder_.add(card);
    }
  }

  void read_command(Span line) {
    Cursor cursor(line);
    if (!cursor.accept_word("pre_osdi") && !cursor.accept_word("osdi")) {
      return builder_.add_command(line);
    }
    try {
      while (!cursor.at_end()) verilog_.add(cursor.path());
    } catch (const Fault& fault) {
      builder_.reject(fault);
    }
  }

  /// A path in quotes, or else all the rest of the card, blanks and all.
  static Span whole_path(Cursor cursor) {
    return cursor.at_end() || cursor.at('"') || cursor.at('\'') ? cursor.path() : cursor.rest();
  }

  void read_library(Cursor cursor) {
    const Span whole = whole_path(cursor);
    const Span path = cursor.path();
    const bool is_quoted = whole.length == path.length;
    if (cursor.at_end() || (!is_quoted && !files_.find(path))) return read_whole_library(whole);

    const Span section = cursor.path();
    Cards cards = files_.open(path).cards;
    const auto start = std::ranges::find(cards, section.text(), lone_library_name);
    if (section.empty() || start == cards.end()) {
      fail(section, "'{}' has no section '{}'", path.written(), section.text());
    }
    cards = Cards(start + 1, cards.end());
    include(take_until(cards, ".endl"), section);
  }

  /// LTspice and PSpice name their own libraries in every export, whether it uses them or not.
  void read_whole_library(Span path) {
    if (const Source* const library = files_.find(path)) return include(library->cards, path);
    diagnostics_.warning(path, fmt::format("cannot find the library '{}'{}", path.written(),
                                           reason_for_missing(path)));
  }

  void include(Cards cards, Span named_at) {
    if (cards.empty()) return;
    if (is_encrypted(*cards.front().source))
      return builder_.warn(named_at, fmt::format("'{}' is encrypted for LTspice, and is left out",
                                                 named_at.written()));
    if (std::ranges::find(reading_, cards.data()) != reading_.end()) {
      fail(named_at, "recursive include: '{}' includes itself", named_at.written());
    }
    if (reading_.size() > limits::include_depth) {
      fail(named_at, "includes are nested more than {} deep", limits::include_depth);
    }
    files_.count(cards, named_at);
    reading_.push_back(cards.data());
    read(cards, builder_.depth() == 0 && is_library(cards));
    reading_.pop_back();
  }

  void warn_of_text_after_end(Span card) {
    if (std::exchange(warned_after_end_, true)) return;
    diagnostics_.warning(card, "elements and other text after .end are ignored");
  }

  Deck& deck_;
  int wanted_alterations_;
  Diagnostics& diagnostics_;
  Files files_;
  VerilogFiles verilog_;
  DeckBuilder builder_;
  std::vector<const Span*> reading_;  ///< the first card of each file or section that is open
  bool warned_after_end_ = false;
};

std::shared_ptr<const Deck> parse_altered(std::string_view text, const std::filesystem::path& name,
                                          int alterations, Diagnostics& diagnostics,
                                          const Libraries& libraries) {
  auto deck = std::make_shared<Deck>();
  deck->libraries = libraries;
  try {
    refuse_schematic(text, name.string());
    Reader(*deck, alterations, diagnostics).read_main(name, text, libraries);
  } catch (const Fault& fault) {
    deck->can_flatten = false;
    diagnostics.error(fault.where, fault.text);
  }
  return deck;
}

}  // namespace

std::shared_ptr<const Deck> read_deck(const std::filesystem::path& file, Diagnostics& diagnostics,
                                      const Libraries& libraries) {
  try {
    const std::string bytes = read_bytes(file, {});
    refuse_schematic(bytes, file.string());
    if (!could_be_deck(bytes))
      fail({}, "'{}' is no netlist; 'hiss view' opens a result", file.string());
    return parse_deck(bytes, file, diagnostics, libraries);
  } catch (const Fault& fault) {
    diagnostics.error(fault.where, fault.text);
    return nullptr;
  }
}

std::shared_ptr<const Deck> parse_deck(std::string_view text, const std::filesystem::path& name,
                                       Diagnostics& diagnostics, const Libraries& libraries) {
  return parse_altered(text, name, 0, diagnostics, libraries);
}

int alteration_count(const Deck& deck) { return deck.alterations; }

std::shared_ptr<const Deck> altered(const Deck& deck, int count, Diagnostics& diagnostics) {
  const Source& main = *deck.sources.front();
  return parse_altered(main.text, main.name, count, diagnostics, deck.libraries);
}

bool could_be_deck(std::string_view start) {
  const std::string text = decode(start.substr(0, 1024));
  const auto is_binary = [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); };
  const bool is_raw = text.starts_with("Title:") && text.find("\nPlotname:") != std::string::npos;
  // A tenth of random bytes are control characters; a deck may have a stray one.
  return !is_raw && 20 * std::ranges::count_if(text, is_binary) <= std::ssize(text);
}

const std::vector<VerilogFile>& verilog_files_of(const Deck& deck) { return deck.verilog_files; }

bool may_sweep(const Deck& deck) { return deck.has_step_card; }

std::vector<const SourceFile*> files_of(const Deck& deck) {
  std::vector<const SourceFile*> files;
  files.reserve(deck.sources.size());
  for (const auto& source : deck.sources) files.push_back(source.get());
  return files;
}

}  // namespace hiss::netlist
