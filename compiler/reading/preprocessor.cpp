#include "compiler/reading/preprocessor.hpp"

#include <algorithm>
#include <fstream>
#include <span>
#include <unordered_map>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "netlist/reading/source.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

namespace fs = std::filesystem;
using Tokens = std::span<const Token>;

struct Macro {
  bool takes_arguments = false;
  std::vector<std::string_view> parameters;
  std::vector<Token> body;
};

/// An `ifdef whose `endif has not come yet.
struct Conditional {
  Place place;
  bool is_active = false;
  bool is_settled = false;  ///< no later part of it can be active
};

const Token& take_first(Tokens& rest) {
  const Token& first = rest.front();
  rest = rest.subspan(1);
  return first;
}

Tokens take_line(Tokens& rest) {
  const Tokens line{rest.begin(), std::ranges::find_if(rest, &Token::starts_line)};
  rest = rest.subspan(line.size());
  return line;
}

std::string_view take_macro_name(Tokens& rest, const Token& directive) {
  if (rest.empty() || rest.front().kind != Token::Kind::word)
    throw Fault{directive.place, fmt::format("{} needs the name of a macro", directive.text)};
  return take_first(rest).text;
}

/// Splits (a, f(b, c)) at its outer commas.
std::vector<Tokens> take_arguments(Tokens& rest, const Token& use) {
  if (rest.empty() || rest.front().text != "(")
    throw Fault{use.place, fmt::format("the macro {} needs arguments", use.text)};
  std::vector<Tokens> arguments;
  int depth = 0;
  for (std::size_t k = 0, start = 1; k < rest.size(); ++k) {
    if (rest[k].kind != Token::Kind::symbol) continue;
    const std::string_view text = rest[k].text;
    if (netlist::is_one_of(text, {"(", "[", "{", "'{", "(*"})) ++depth;
    if (netlist::is_one_of(text, {")", "]", "}", "*)"})) --depth;
    if (depth == 0 || (depth == 1 && text == ",")) {
      arguments.push_back(rest.subspan(start, k - start));
      start = k + 1;
    }
    if (depth == 0) {
      rest = rest.subspan(start);
      return arguments;
    }
  }
  throw Fault{use.place, fmt::format("the arguments of {} never end", use.text)};
}

class Preprocessor {
 public:
  Preprocessor(const FileReader& read, Sources& sources) : read_(read), sources_(sources) {
    for (const char* name : {"__VAMS_ENABLE__", "__VAMS_COMPACT_MODELING__", "__HISS__"})
      macros_[name] = {};
  }

  std::vector<Token> run(const fs::path& name, std::string_view bytes) {
    first_folder_ = name.parent_path();

    process_file(name, bytes, {}, 0);
    const Place last = output_.empty() ? Place{{&sources_.files.front()}} : output_.back().place;
    output_.push_back({.place = last});
    return std::move(output_);
  }

 private:
  void process_file(const fs::path& name, std::string_view bytes, Place named_at, int depth) {
    bytes_ += bytes.size();
    if (bytes_ > limits::text_bytes) {
      throw Fault{named_at, fmt::format("{} brings the text to more than {} MiB", name.string(),
                                        limits::text_bytes >> 20)};
    }
    sources_.files.push_back({name.string(), netlist::decode(bytes)});
    const std::vector<Token> tokens = tokens_of(sources_.files.back());
    count(tokens.size(), named_at);
    // Macros make a compact model many times longer. Untouched pages cost nothing, and growing
    // does.
    if (tokens_ > limits::tokens / 1000) output_.reserve(limits::tokens / 8);
    process(tokens, depth);
  }

  void count(std::size_t tokens, Place place) {
    tokens_ += tokens + 1;
    if (tokens_ > limits::tokens) {
      throw Fault{place,
                  fmt::format("with its macros and includes, the text has more than {} words",
                              limits::tokens)};
    }
  }

  void process(Tokens rest, int depth) {
    std::vector<Conditional> open;
    while (!rest.empty()) {
      const Token& token = take_first(rest);
      const bool is_active = open.empty() || open.back().is_active;
      if (token.kind != Token::Kind::directive) {
        if (is_active) output_.push_back(token);
      } else if (netlist::is_one_of(token.text,
                                    {"`ifdef", "`ifndef", "`elsif", "`else", "`endif"})) {
        steer(token, rest, open);
      } else if (is_active) {
        obey(token, rest, depth + 1);
      } else if (token.text == "`define") {
        take_line(rest);
      }
    }
    if (!open.empty()) throw Fault{open.back().place, "this has no `endif"};
  }

  void steer(const Token& token, Tokens& rest, std::vector<Conditional>& open) const {
    if (token.text.starts_with("`if"))
      open.push_back({token.place, false, !open.empty() && !open.back().is_active});
    if (open.empty()) throw Fault{token.place, fmt::format("{} has no `ifdef", token.text)};
    if (token.text == "`endif") return open.pop_back();
    const bool holds = token.text == "`else" ||
                       macros_.contains(take_macro_name(rest, token)) != (token.text == "`ifndef");
    open.back().is_active = holds && !open.back().is_settled;
    open.back().is_settled |= holds;
  }

  void obey(const Token& token, Tokens& rest, int depth) {
    if (depth > limits::macro_depth) {
      throw Fault{{token.place.position},
                  fmt::format("macros and includes are nested more than {} deep; does one use "
                              "itself?",
                              limits::macro_depth)};
    }
    if (token.text == "`define") {
      define(token, take_line(rest));
    } else if (token.text == "`undef") {
      macros_.erase(take_macro_name(rest, token));
    } else if (token.text == "`include") {
      if (rest.empty() || rest.front().kind != Token::Kind::string)
        throw Fault{token.place, "`include needs the name of a file, in quotes"};
      include(take_first(rest), depth);
    } else if (netlist::is_one_of(token.text, {"`timescale", "`default_transition", "`resetall"})) {
      take_line(rest);  // they concern digital time and transition(), which is refused
    } else {
      expand(token, rest, depth);
    }
  }

  void define(const Token& directive, Tokens line) {
    const std::string_view name = take_macro_name(line, directive);
    Macro macro{!line.empty() && line.front().text == "(" && !line.front().follows_space};
    if (macro.takes_arguments) {
      for (const Tokens parameter : take_arguments(line, directive)) {
        if (parameter.size() > 1 || (!parameter.empty() && parameter[0].kind != Token::Kind::word))
          throw Fault{parameter.back().place, "a macro's parameter must be a plain name"};
        macro.parameters.push_back(parameter.empty() ? "" : parameter[0].text);
      }
    }
    macro.body.assign(line.begin(), line.end());
    macros_[name] = std::move(macro);
  }

  void include(const Token& named, int depth) {
    const fs::path name = string_of(named);
    const fs::path beside = fs::path(named.place.position.file->name).parent_path();
    for (const fs::path& file : {beside / name, first_folder_ / name}) {
      if (const std::optional<std::string> bytes = read_at(file, named.place))
        return process_file(file, *bytes, named.place, depth);
    }
    const auto header = standard_header(name.filename().string());
    if (!header) throw Fault{named.place, fmt::format("cannot find the file {}", named.text)};
    process_file(name.filename(), *header, named.place, depth);
  }

  [[nodiscard]] std::optional<std::string> read_at(const fs::path& file, Place place) const {
    try {
      return read_(file);
    } catch (const Fault& fault) {
      throw Fault{place, fault.text};
    }
  }

  [[nodiscard]] const Macro& macro_of(const Token& use) const {
    const auto found = macros_.find(use.text.substr(1));
    if (found != macros_.end()) return found->second;
    netlist::NearestName nearest(use.text.substr(1));
    for (const auto& [name, macro] : macros_) nearest.consider(name);
    throw Fault{use.place, fmt::format("the macro {} is not defined{}", use.text, nearest.hint())};
  }

  void expand(const Token& use, Tokens& rest, int depth) {
    const Macro& macro = macro_of(use);
    const std::vector<Tokens> arguments =
        macro.takes_arguments ? take_arguments(rest, use) : std::vector<Tokens>{};
    if (arguments.size() != macro.parameters.size()) {
      throw Fault{use.place, fmt::format("the macro {} takes {} arguments, not {}", use.text,
                                         macro.parameters.size(), arguments.size())};
    }
    const Expansion* expansion = &sources_.expansions.emplace_back(Expansion{use.text, use.place});
    std::vector<Token> text;
    text.reserve(macro.body.size());
    count(macro.body.size() * (1 + arguments.size() / 64), use.place);
    for (const Token& token : macro.body) {
      const auto parameter = token.kind == Token::Kind::word
                                 ? std::ranges::find(macro.parameters, token.text)
                                 : macro.parameters.end();
      if (parameter == macro.parameters.end()) {
        text.emplace_back(token).place.expansion = expansion;
      } else {
        const Tokens argument = arguments[parameter - macro.parameters.begin()];
        count(argument.size(), use.place);
        text.insert(text.end(), argument.begin(), argument.end());
      }
    }
    paste(text);
    process(text, depth);
  }

  /// a``b is the one word ab.
  void paste(std::vector<Token>& text) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < text.size(); ++k) {
      if (text[k].text != "``" || kept == 0 || k + 1 == text.size()) {
        text[kept++] = text[k];
        continue;
      }
      Token& left = text[kept - 1];
      const Token& right = text[++k];
      if ((left.kind != Token::Kind::word && left.kind != Token::Kind::directive) ||
          (right.kind != Token::Kind::word && right.kind != Token::Kind::number)) {
        throw Fault{text[k - 1].place, "`` must stand between two parts of a name"};
      }
      count(left.text.size() + right.text.size(), left.place);
      left.text = sources_.pasted_words.emplace_back(fmt::format("{}{}", left.text, right.text));
    }
    text.resize(kept);
  }

  const FileReader& read_;
  Sources& sources_;
  fs::path first_folder_;
  std::unordered_map<std::string_view, Macro> macros_;
  std::vector<Token> output_;
  std::size_t bytes_ = 0, tokens_ = 0;
};

}  // namespace

std::optional<std::string> read_from_disk(const fs::path& file) {
  std::error_code error;
  if (!fs::is_regular_file(file, error)) return std::nullopt;
  const std::uintmax_t size = fs::file_size(file, error);
  if (!error && size > limits::text_bytes)
    throw Fault{{},
                fmt::format("{} has more than {} MiB", file.string(), limits::text_bytes >> 20)};
  std::string bytes(error ? 0 : size, '\0');
  std::ifstream stream(file, std::ios::binary);
  if (error || !stream.read(bytes.data(), std::ssize(bytes)))
    throw Fault{{}, fmt::format("cannot read {}", file.string())};
  return bytes;
}

std::vector<Token> preprocess(const fs::path& name, std::string_view bytes, const FileReader& read,
                              Sources& sources) {
  return Preprocessor(read, sources).run(name, bytes);
}

}  // namespace hiss::compiler
