// What each dot card means for the deck under construction.
#include "netlist/reading/builder.hpp"

#include <algorithm>
#include <array>

#include "netlist/limits.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

bool is_other_analysis(std::string_view name) {
  return is_one_of(name, {"ac", "dc", "op", "noise", "tf", "pz", "sens", "disto", "sp", "pss", "hb",
                          "four", "fourier", "fft", "net", "mc", "wcase", "lin", "homotopy"});
}

/// Cards that only steer another program's output or housekeeping.
bool is_foreign_card(std::string_view name) {
  return is_one_of(name, {"backanno", "width", "watch", "protect", "unprotect", "prot", "unprot",
                          "csparam", "wave", "graph", "savebias", "distribution", "preprocess",
                          "result", "status", "list", "end_of_file", "autoconverge", "del"});
}

bool is_followed_option(std::string_view name) {
  return is_one_of(name, {"temp", "tnom", "gmin", "reltol", "vntol", "abstol", "rshunt", "gshunt",
                          "cshunt", "scale", "defl", "defw", "defad", "defas"});
}

std::optional<Directive::Kind> directive_named(std::string_view name) {
  using enum Directive::Kind;
  if (is_one_of(name, {"tran", "tran/op", "tr"})) return transient;
  if (is_one_of(name, {"temp", "temperature"})) return temperature;
  if (name == "ic") return initial_condition;
  if (name == "nodeset") return nodeset;
  if (is_one_of(name, {"save", "print", "plot", "probe", "probe64", "probe/csdf"})) return output;
  if (name == "trannoise") return noise;
  if (is_one_of(name, {"meas", "measure"})) return measure;
  if (name == "step") return step;
  if (name == "constrain") return constraint;
  return std::nullopt;
}

bool changes_circuit(Span command) {
  const std::string_view keyword = leading_word(command).text();
  return is_one_of(keyword, {"alter", "alterparam", "altermod"}) ||
         (is_one_of(keyword, {"set", "option", "options"}) &&
          leading_word(command.after(keyword.size()).trimmed()).text() == "temp");
}

/// A line of Spectre's that sky130 has kept; no current source has one node, in quotes.
bool is_include_without_dot(Span card) {
  Cursor cursor(card);
  if (!cursor.accept_word("include") || !cursor.at('"')) return false;
  cursor.field();
  return cursor.at_end();
}

/// NAME, if the model is called NAME.NUMBER.
std::string_view binned_name(std::string_view name) {
  const std::size_t dot = name.find_last_not_of("0123456789");
  const bool is_bin = dot != std::string_view::npos && name[dot] == '.' && dot + 1 < name.size();
  return is_bin ? name.substr(0, dot) : std::string_view();
}

Bin bin_of(const ModelCard& card) {
  const auto limit = [&](std::string_view name) {
    const auto given = std::ranges::find(card.parameters, name, &Assignment::name);
    return given != card.parameters.end() ? &given->value : nullptr;
  };
  return {&card, limit("lmin"), limit("lmax"), limit("wmin"), limit("wmax")};
}

bool same_place(Span a, Span b) { return a.source == b.source && a.offset == b.offset; }

}  // namespace

DeckBuilder::DeckBuilder(Deck& deck, OpenFile open_file, Diagnostics& diagnostics)
    : deck_(deck),
      open_file_(std::move(open_file)),
      diagnostics_(diagnostics),
      open_{{{}, &deck.top, &deck.top.body}} {}

void DeckBuilder::add(Span card) {
  if (!card.text().starts_with('.')) return add_element(card);
  Cursor cursor(card);
  Span keyword = cursor.word("a keyword");
  keyword = keyword.first(std::min<std::size_t>(keyword.text().find('*'), keyword.length));
  const std::string_view name = keyword.text().substr(1);
  if (name != "model") open_.back().subcircuit->bytes += card.length;
  if (add_structure(keyword, cursor) || add_definition(keyword, cursor) ||
      add_directive(keyword, cursor)) {
    return;
  }
  if (is_other_analysis(name) || is_foreign_card(name)) {
    ignore(std::string(keyword.text()));
  } else if (is_one_of(name, {"connect", "loadbias", "stimulus", "machine", "ferret"})) {
    fail(keyword, "{} is not supported", keyword.text());
  } else {
    warn(keyword, fmt::format("the unknown card {} is ignored", keyword.text()));
  }
}

void DeckBuilder::add_command(Span line) {
  Cursor cursor(line);
  const Span keyword = leading_word(line);
  if (cursor.accept_word("tran")) {
    block().directives.push_back({Directive::Kind::control_transient, keyword, cursor.rest()});
    has_run_ = true;
  } else if ((cursor.accept_word("meas") || cursor.accept_word("measure")) &&
             cursor.accept_word("tran")) {
    block().directives.push_back({Directive::Kind::measure, keyword, cursor.rest()});
  } else if (keyword.text() == "run") {
    has_run_ = true;
  } else if (!has_run_ && changes_circuit(line)) {
    diagnostics_.warning(line, "this command would change the circuit, but commands are never run");
  } else {
    ignore("the commands in .control");
  }
}

void DeckBuilder::reject(const Fault& fault) {
  if (open_.size() > 1 && deck_.can_flatten) {
    block().faults.push_back(fault);
  } else {
    deck_.is_whole = false;
    const Fault told = blank_before_unit(fault.where).value_or(fault);
    diagnostics_.error(told.where, told.text);
  }
}

void DeckBuilder::warn(Position where, std::string text) {
  if (open_.size() > 1) return block().warnings.push_back({where, std::move(text)});
  diagnostics_.warning(where, std::move(text));
}

void DeckBuilder::start_alteration() {
  is_altering_ = true;
  replaceable_directives_ = deck_.top.body.directives.size();
}

// The definitions that follow a forgotten .ends were not meant to be nested.
void DeckBuilder::close_library() {
  for (; open_.size() > 1; open_.pop_back()) {
    const OpenBlock& last = open_.back();
    if (last.branches) {
      last.block->faults.push_back({last.keyword, ".if has no .endif"});
      continue;
    }
    last.subcircuit->header_fault = {last.keyword, ".subckt has no .ends"};
    deck_.top.children.merge(last.subcircuit->children);
    deck_.top.body.models.merge(last.block->models);
  }
}

void DeckBuilder::finish() {
  for (; open_.size() > 1 && deck_.can_flatten; open_.pop_back()) {
    deck_.is_whole = false;
    diagnostics_.error(open_.back().keyword,
                       open_.back().branches ? ".if has no .endif" : ".subckt has no .ends");
  }
  for (const Directive& directive : deck_.top.body.directives) {
    try {
      define_stepped_parameter(directive, deck_);
    } catch (const Fault& fault) {
      reject(fault);
    }
  }
  if (ignored_.empty()) return;
  diagnostics_.note({}, "hiss runs the transient analysis only, and ignores " +
                            listed(ignored_, ignored_.size()));
}

void DeckBuilder::add_element(Span card) {
  if (card.empty()) return;
  const char first = card.text().front();
  if (is_include_without_dot(card)) {
    ignore("an include that lacks its dot");
  } else if (first >= 'a' && first <= 'z') {
    open_.back().subcircuit->bytes += card.length;
    ElementCard element = parse_element(card, open_file_);
    std::deque<ElementCard>& elements = block().elements;
    const auto is_same = [&](const ElementCard& old) {
      return old.name.text() == element.name.text();
    };
    const auto old = is_altering_ ? std::ranges::find_if(elements, is_same) : elements.end();
    (old != elements.end() ? *old : elements.emplace_back()) = std::move(element);
  } else if (std::string_view("=[]?()&%\"!:,-_~@").find(first) != std::string_view::npos) {
    // ngspice takes such lines for comments. A lone bracket closes a .model, and loses nothing.
    if (Cursor(card).more()) warn(card, "this line is no card, and is ignored");
  } else if (static_cast<unsigned char>(first) >= 0x80) {
    fail(card,
         "a card starts with a letter or a dot; hiss does not have the devices of LTspice and "
         "QSPICE that start with other signs");
  } else {
    fail(card, "a card starts with a letter or a dot; a continuation line starts with '+'");
  }
}

bool DeckBuilder::add_structure(Span keyword, Cursor cursor) {
  const std::string_view name = keyword.text();
  const bool in_branch = open_.back().branches != nullptr;
  if (is_one_of(name, {".subckt", ".macro"})) {
    open_subcircuit(keyword, cursor);
  } else if (is_one_of(name, {".ends", ".eom"})) {
    if (!in_subcircuit()) fail(keyword, "{} has no .subckt", name);
    if (in_branch) diagnostics_.error(open_.back().keyword, ".if has no .endif");
    while (open_.back().branches) open_.pop_back();
    open_.pop_back();
  } else if (name == ".if") {
    open({keyword, open_.back().subcircuit, &block(), &block().conditionals.emplace_back()});
    add_branch(keyword, cursor);
  } else if (is_one_of(name, {".elseif", ".elif", ".else", ".endif"})) {
    if (!in_branch) fail(keyword, "{} has no .if", name);
    if (name == ".endif") {
      open_.pop_back();
    } else {
      add_branch(keyword, cursor);
    }
  } else {
    return false;
  }
  return true;
}

bool DeckBuilder::add_definition(Span keyword, Cursor cursor) {
  const std::string_view name = keyword.text();
  if (is_one_of(name, {".param", ".params", ".parameter", ".parameters", ".global_param"})) {
    parse_parameters(cursor, block());
  } else if (is_one_of(name, {".func", ".function"})) {
    parse_function(cursor, block());
  } else if (name == ".model") {
    add_model(cursor);
  } else if (name == ".global") {
    while (cursor.more()) deck_.global_nodes.insert(cursor.word("a node").text());
  } else if (name == ".title") {
    const std::string_view title = cursor.rest().written();
    deck_.title = title.substr(0, title.find('\n'));
  } else if (is_one_of(name, {".options", ".option", ".opt", ".opts"})) {
    add_options(cursor);
  } else {
    return false;
  }
  return true;
}

bool DeckBuilder::add_directive(Span keyword, Cursor cursor) {
  const std::optional<Directive::Kind> kind = directive_named(keyword.text().substr(1));
  if (!kind) return false;
  const bool names_analysis = *kind == Directive::Kind::measure ||
                              (*kind == Directive::Kind::output && keyword.text() != ".save");
  if (names_analysis && is_other_analysis(cursor.next_word())) {
    ignore(fmt::format("{} {}", keyword.text(), cursor.next_word()));
    return true;
  }
  if (names_analysis) cursor.accept_word("tran");
  const Directive directive{*kind, keyword, cursor.rest()};
  if (is_altering_ && depth() == 0) drop_replaced(directive);
  block().directives.push_back(directive);
  deck_.has_step_card |= *kind == Directive::Kind::step;
  if (*kind == Directive::Kind::temperature && !in_subcircuit()) {
    cursor.accept('=');
    cursor.field();
    deck_.steps_temperature |= cursor.more();
    deck_.has_step_card |= cursor.more();
  }
  return true;
}

void DeckBuilder::drop_replaced(const Directive& directive) {
  using enum Directive::Kind;
  std::vector<Directive>& directives = block().directives;
  for (std::size_t k = replaceable_directives_; k-- > 0;) {
    const bool has_same_name =
        leading_word(directives[k].arguments).text() == leading_word(directive.arguments).text();
    if (directives[k].kind == directive.kind &&
        (directive.kind == transient || (directive.kind == measure && has_same_name))) {
      directives.erase(directives.begin() + static_cast<std::ptrdiff_t>(k));
      --replaceable_directives_;
    }
  }
}

void DeckBuilder::open(OpenBlock opened) {
  if (open_.size() > limits::nesting) {
    deck_.can_flatten = false;
    fail(opened.keyword, "blocks are nested more than {} deep", limits::nesting);
  }
  open_.push_back(opened);
}

void DeckBuilder::open_subcircuit(Span keyword, Cursor cursor) {
  const OpenBlock outer = open_.back();
  Subcircuit& subcircuit = deck_.subcircuits.emplace_back();
  subcircuit.parent = outer.subcircuit;
  open({keyword, &subcircuit, &subcircuit.body});
  subcircuit.name = cursor.word("the name of the subcircuit");
  subcircuit.bytes = cursor.rest().length;

  const std::string_view name = subcircuit.name.text();
  const auto [entry, is_new] = outer.subcircuit->children.emplace(name, &subcircuit);
  if (is_altering_) {
    entry->second = &subcircuit;
  } else if (!is_new && outer.branches) {
    diagnostics_.error(subcircuit.name, fmt::format("an .if cannot choose between definitions of "
                                                    "the subcircuit '{}'; move it inside",
                                                    name));
  } else if (!is_new && !same_place(entry->second->name, subcircuit.name)) {
    entry->second->redefinition = subcircuit.name;
  }
  try {
    parse_subcircuit_header(cursor, subcircuit);
  } catch (const Fault& fault) {
    subcircuit.header_fault = fault;
  }
}

void DeckBuilder::add_branch(Span keyword, Cursor cursor) {
  Branch& branch = open_.back().branches->emplace_back();
  branch.condition.number = 1;  // a faulty condition holds, so that its fault is reported
  branch.block = std::make_unique<Block>();
  open_.back().block = branch.block.get();
  if (keyword.text() != ".else") branch.condition = cursor.formula();
  cursor.expect_end();
}

void DeckBuilder::add_model(Cursor cursor) {
  ModelCard model = parse_model(cursor);
  const Span name = model.name;
  const auto [entry, is_new] = block().models.try_emplace(name.text());
  ModelCard& kept = entry->second;
  if (!is_new && !is_altering_) {
    const char letter = letter_for(model.type.text());
    if (letter != 0 && kept.base.empty() && letter != letter_for(kept.type.text())) {
      kept.namesakes.push_back(std::move(model));
    } else if (!same_place(kept.name, name)) {
      kept.redefinition = name;
    }
    return;
  }
  kept = std::move(model);
  if (const std::string_view family = binned_name(name.text()); !family.empty()) {
    std::vector<Bin>& bins = block().bins[family];
    const auto old = is_new ? bins.end() : std::ranges::find(bins, &kept, &Bin::card);
    (old != bins.end() ? *old : bins.emplace_back()) = bin_of(kept);
  }
}

void DeckBuilder::add_options(Cursor cursor) {
  while (cursor.more()) {
    const Span name = cursor.field();
    if (is_followed_option(name.text()) && (cursor.at('=') || cursor.at_value())) {
      cursor.accept('=');
      block().options.push_back({name.text(), name, cursor.single_value()});
      continue;
    }
    if (cursor.accept('=')) cursor.field();
    if (is_one_of(name.text(), {"rseries", "scalm", "gfarad"})) {
      diagnostics_.warning(name, fmt::format("the option {} would change the circuit, but is "
                                             "not supported and is ignored",
                                             name.text()));
    } else {
      ignore(fmt::format(".options {}", name.text()));
    }
  }
}

void DeckBuilder::ignore(std::string what) {
  constexpr std::size_t longest_list = 30;
  if (ignored_.size() == longest_list) what = "more";
  if (ignored_.size() <= longest_list && std::ranges::find(ignored_, what) == ignored_.end()) {
    ignored_.push_back(std::move(what));
  }
}

}  // namespace hiss::netlist
