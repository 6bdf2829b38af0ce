#include "cli/arguments.hpp"

#include <algorithm>
#include <iostream>

#include <CLI/CLI.hpp>

#include "analysis/setup/option_table.hpp"
#include "analysis/setup/option_values.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::cli {
namespace {

using analysis::OptionSpec;
using Take = std::function<void(const std::string&)>;

std::string flag_spelling(std::string_view name, std::string_view value) {
  std::string flag = "--" + std::string(name);
  std::ranges::replace(flag, '_', '-');
  return flag.append(value.empty() ? "" : " ").append(value);
}

/// Adds an option whose words go through `take`, which may throw std::invalid_argument.
CLI::Option* add_words(CLI::App& app, const std::string& flag, OptionSpec::Words count,
                       std::string help, const Take& take) {
  using enum OptionSpec::Words;
  if (count == none)
    return app.add_flag_function(
        flag, [take](std::int64_t sum) { take(sum > 0 ? "true" : "false"); }, help);
  const auto take_all = [take, flag, count](const CLI::results_t& words) {
    try {
      if (count == two) take(words.front() + ' ' + words.back());
      if (count != two) std::ranges::for_each(words, take);
    } catch (const std::invalid_argument& fault) {
      throw CLI::ValidationError(flag, fault.what());
    }
    return true;
  };
  if (count == repeated) return app.add_option(flag, take_all, help += "; repeatable")->take_all();
  return app.add_option(flag, take_all, help)->take_last()->type_size(count == two ? 2 : 1);
}

/// The deck, and the options of the table as far as `widest`.
void add_table_options(CLI::App& app, OptionSpec::Scope widest, Request& request) {
  app.add_option("DECK", request.deck, "a SPICE netlist")->required()->type_name("");
  for (const auto& [title, options] : analysis::option_groups()) {
    for (const OptionSpec& option : options) {
      if (option.scope > widest) continue;
      const auto take = [&](const std::string& text) { option.value.read(request.options, text); };
      CLI::Option* added = add_words(app, flag_spelling(option.name, {}), option.value.words,
                                     std::string(option.help), take);
      added->type_name(std::string(option.value_name))->group(std::string(title));
      if (option.needs.size() == 1) added->needs(flag_spelling(option.needs.front(), {}));
      if (!option.excludes.empty()) added->excludes(flag_spelling(option.excludes, {}));
    }
  }
  app.add_flag("--json", request.json, "print the summary as JSON")->group("Output");
}

/// An option of the command line alone.
void add_own(CLI::App& app, const std::string& flag, const std::string& value_name,
             const std::string& help, const Take& take,
             OptionSpec::Words count = OptionSpec::Words::one) {
  add_words(app, flag, count, help, take)->type_name(value_name)->group("Output");
}

void add_output_options(CLI::App& app, const std::string& kinds_of_file, Request& request) {
  add_own(
      app, "-o,--output", "FILE", kinds_of_file,
      [&](const std::string& text) { request.outputs.emplace_back(text); },
      OptionSpec::Words::repeated);
  add_own(app, "--progress", "STYLE", "auto (a bar on a terminal), lines or none",
          [&](const std::string& text) {
            request.progress =
                static_cast<ProgressStyle>(analysis::read_choice(text, {"auto", "lines", "none"}));
          });
}

void add_run_options(CLI::App& app, Request& request) {
  add_table_options(app, OptionSpec::Scope::run, request);
  add_output_options(app, ".raw or .csv (NAME.hiss.raw in the current folder)", request);
  add_own(app, "--values", "FILE", "write each path's measurements as CSV",
          [&](const std::string& text) { request.values_file = text; });
}

void add_converge_options(CLI::App& app, Request& request) {
  add_table_options(app, OptionSpec::Scope::paths, request);
  add_output_options(app, "a picture (.png, .svg, .pdf) or the table (.raw, .csv)", request);
  add_own(app, "--levels", "N", "how many steps, each twice the last (7)",
          [&](const std::string& text) { request.levels = analysis::read_between(text, 2, 20); });
}

void require_consistent_flags(const analysis::Options& options) {
  try {
    analysis::require_consistent(options);
  } catch (const std::invalid_argument& fault) {
    throw CLI::ValidationError(fault.what());
  }
}

/// Names the first word that no option took, and what may have been meant.
[[noreturn]] void refuse_word(const CLI::App& app, const std::string& word) {
  const bool has_command = !app.get_subcommands().empty();
  std::vector<std::string> known;
  if (has_command) {
    for (const CLI::Option* option : app.get_subcommands().front()->get_options())
      known.push_back(option->get_name());
  } else {
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  }
  netlist::NearestName nearest(word);
  for (const std::string& name : known) nearest.consider(name);
  std::string hint = nearest.hint();
  if (hint.empty() && !has_command && !word.starts_with('-'))
    hint = "; did you mean 'hiss run " + word + "'?";
  throw CLI::ValidationError("unexpected '" + word + "'" + hint);
}

}  // namespace

std::variant<Request, int> read_arguments(int count, const char* const* words) {
  Request request;
  request.options.spelling = flag_spelling;
  CLI::App app("hiss: transient noise of a SPICE netlist", "hiss");
  app.allow_extras();
  app.set_version_flag("--version", "hiss " HISS_VERSION);
  app.footer(
      "Numbers take SPICE suffixes. 'hiss COMMAND --help' lists a command's options.\n\nExample:\n "
      " hiss run amplifier.cir --paths 1000");
  app.get_formatter()->column_width(31);
  app.get_formatter()->label("Needs", "with");
  app.get_formatter()->label("Excludes", "not with");
  const auto command = [&](Command which, const std::string& name, const std::string& help,
                           const std::string& example) {
    return app.add_subcommand(name, help)
        ->footer("Example:\n  " + example)
        ->callback([&request, which] { request.command = which; });
  };

  CLI::App* run = command(Command::run, "run", "simulate noisy paths",
                          "hiss run amplifier.cir --paths 1000 --probe 'v(out)' -o amplifier.csv");
  add_run_options(*run, request);
  add_table_options(*command(Command::check, "check", "read and diagnose a deck without simulating",
                             "hiss check amplifier.cir --json"),
                    OptionSpec::Scope::circuit, request);
  CLI::App* converge = command(Command::converge, "converge", "error against step for each method",
                               "hiss converge amplifier.cir -o errors.png");
  add_converge_options(*converge, request);
  // The viewer reads these two itself; they stand here for the help.
  app.add_subcommand("view", "open results, or a deck, in the viewer");
  app.add_subcommand("plot", "draw a result as PNG, SVG or PDF");
  command(Command::devices, "devices", "list the parameters of all elements and models",
          "hiss devices | less")
      ->add_option("FILE", request.deck, "a Verilog-A file, whose modules are listed instead");

  try {
    app.require_subcommand(0, 1)->parse(count, words);
    for (const std::string& word : app.remaining(true)) {
      if (word != "--") refuse_word(app, word);
    }
    require_consistent_flags(request.options);
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& fault) {
    const std::string name =
        app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
    std::cerr << "error: " << netlist::printable(fault.what()) << "\nnote: 'hiss " << name
              << "--help' lists the options\n";
    return bad_input;
  }
  if (!app.get_subcommands().empty()) return request;
  std::cerr << app.help();
  return bad_input;
}

}  // namespace hiss::cli
