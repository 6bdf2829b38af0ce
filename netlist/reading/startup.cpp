// The lines are ngspice's commands and no cards: a dollar sign starts a variable, not a comment.
#include "netlist/reading/startup.hpp"

#include <algorithm>

#include "netlist/reading/files.hpp"
#include "netlist/reading/paths.hpp"

namespace hiss::netlist {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> find_startup_file(const fs::path& deck) {
  for (const fs::path& folder : {expand_path("$SPICE_USERINIT_DIR").path, deck.parent_path(),
                                 fs::path(), expand_path("$HOME").path}) {
    for (const char* const name : {".spiceinit", "spice.rc"}) {
      std::error_code error;
      if (fs::is_regular_file(folder / name, error)) return folder / name;
    }
  }
  return std::nullopt;
}

/// Up to a comment, and without their quotes.
std::vector<Span> words_of(Span line) {
  constexpr std::string_view separators = " \t=()";
  std::vector<Span> words;
  while (true) {
    const std::size_t start = line.written().find_first_not_of(separators);
    if (start == std::string_view::npos) return words;
    line = line.after(start);
    const char first = line.written().front();
    if (first == '*' || first == '#' || first == ';') return words;
    const bool is_quoted = first == '"' || first == '\'';
    if (is_quoted) line = line.after(1);
    const std::string_view text = line.written();
    const std::size_t end = is_quoted ? text.find(first) : text.find_first_of(separators);
    words.push_back(line.first(std::min(end, text.size())));
    line = line.after(std::min<std::size_t>(words.back().length + 1, line.length));
  }
}

bool is_circuit_option(Span option) {
  return is_one_of(lower_case(option.written()),
                   {"temp", "tnom", "scale", "gmin", "rshunt", "cshunt", "defl", "defw"});
}

void read_line(Span line, Startup& startup, Diagnostics& diagnostics) {
  const std::vector<Span> words = words_of(line);
  if (words.size() < 2) return;
  const std::string command = lower_case(words[0].written());
  const auto arguments = std::span(words).subspan(1);
  if (is_one_of(command, {"osdi", "pre_osdi"})) {
    startup.binaries.insert(startup.binaries.end(), arguments.begin(), arguments.end());
  } else if (is_one_of(command, {"set", "setcs"}) && words[1].written() == "sourcepath") {
    for (const Span& folder : arguments.subspan(1)) {
      if (folder.written() == "$sourcepath") continue;
      startup.search_paths.push_back(fs::path(line.source->name).parent_path() /
                                     expand_path(folder.written()).path);
    }
  } else if (is_one_of(command, {"set", "option", "options"})) {
    const auto option = std::ranges::find_if(arguments, is_circuit_option);
    if (option == arguments.end()) return;
    diagnostics.warning(*option,
                        "this would change the circuit in ngspice, but commands are never run; "
                        "put it on an .options card");
  }
}

}  // namespace

Startup read_startup(Deck& deck, Diagnostics& diagnostics) {
  Startup startup;
  const std::optional<fs::path> file = find_startup_file(deck.sources.front()->name);
  if (!file) return startup;
  std::unique_ptr<Source> source;
  try {
    source = make_source(file->string(), read_bytes(*file, {}), false);
  } catch (const Fault& fault) {
    diagnostics.warning({}, fault.text);
    return startup;
  }
  for (Span rest{source.get(), 0, static_cast<std::uint32_t>(source->text.size())};
       !rest.empty();) {
    const Span line = rest.first(rest.written().find('\n'));
    rest = rest.after(line.length + 1);
    read_line(line, startup, diagnostics);
  }
  if (!startup.search_paths.empty() || !startup.binaries.empty()) {
    deck.sources.push_back(std::move(source));
  }
  return startup;
}

}  // namespace hiss::netlist
