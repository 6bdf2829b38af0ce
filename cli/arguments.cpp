#include "cli/arguments.hpp"

#include <cmath>
#include <iostream>

#include <CLI/CLI.hpp>

#include "cli/option_values.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::cli {
namespace {

/// Adds options whose words go through a function that may throw std::invalid_argument.
class Group {
 public:
  Group(CLI::App& app, std::string title) : app_(app), title_(std::move(title)) {}

  using Take = std::function<void(const std::string&)>;

  CLI::Option* word(const std::string& name, const std::string& kind, const std::string& help,
                    const Take& take) {
    const auto take_all = [take, name](const CLI::results_t& words) {
      try {
        for (const std::string& one : words) take(one);
      } catch (const std::invalid_argument& fault) {
        throw CLI::ValidationError(name, fault.what());
      }
      return true;
    };
    return app_.add_option(name, take_all, help)->type_name(kind)->group(title_)->take_last();
  }

  CLI::Option* words(const std::string& name, const std::string& kind, const std::string& help,
                     const Take& take) {
    return word(name, kind, help + "; repeatable", take)->take_all();
  }

  CLI::Option* list(const std::string& name, const std::string& kind, const std::string& help,
                    std::vector<std::string>& target) {
    return words(name, kind, help, [&target](const std::string& one) { target.push_back(one); });
  }

  template <class Target, class Read>
  CLI::Option* value(const std::string& name, const std::string& kind, const std::string& help,
                     Target& target, Read read) {
    return word(name, kind, help, [&target, read](const std::string& one) { target = read(one); });
  }

  CLI::Option* flag(const std::string& name, const std::string& help, bool& target) {
    return app_.add_flag(name, target, help)->group(title_);
  }

 private:
  CLI::App& app_;
  std::string title_;
};

void add_circuit_options(CLI::App& app, Request& request) {
  solver::Options& options = request.options;
  app.add_option("DECK", request.deck, "a SPICE netlist")->required()->type_name("");
  Group group(app, "Circuit");
  group.words("--param", "NAME=VALUE", "override a .param",
              [&](const std::string& text) { read_parameter(text, options.parameters); });
  group.value("--tstop", "T", "stop time, in place of that of .tran", options.stop_time,
              read_positive);
  group.value("--tstep", "T", "step, in place of that of .tran", options.print_step, read_positive);
  group.list("--noise-on", "WHICH",
             "keep only this noise: a kind, an element (with * and ?) or KIND:ELEMENT",
             options.noise_on);
  group.list("--noise-off", "WHICH", "switch this noise off", options.noise_off);
  group.flag("--json", "print the summary as JSON", request.json);
}

void add_path_options(Group& group, Request& request, const std::string& default_paths) {
  solver::Options& options = request.options;
  group.value("--paths", "N",
              "noisy paths; 0 gives the noise-free run alone (" + default_paths + ")",
              options.paths, read_count);
  group.value("--seed", "S", "seed of the random numbers (1)", options.seed, read_seed);
  group.value("--noise-scale", "X", "factor on every noise amplitude (1)", options.noise_scale,
              read_non_negative);
  group.value("--fmin", "F", "lowest flicker frequency (1/tstop)", options.fmin, read_positive);
  group.list("--probe", "SIGNAL",
             "v(a), v(a,b) or i(v1) (the deck's outputs, else its top-level nodes)",
             options.probes);
}

void add_progress_option(Group& group, Request& request) {
  group.value("--progress", "STYLE", "auto (a bar on a terminal), lines or none", request.progress,
              [](const std::string& text) {
                return static_cast<ProgressStyle>(read_choice(text, {"auto", "lines", "none"}));
              });
}

void add_simulation_options(CLI::App& app, Request& request) {
  solver::Options& options = request.options;
  Group paths(app, "Paths");
  add_path_options(paths, request, "128");
  paths.value("--precision", "P%",
              "run until sigma at the stop time is this sure; --paths is then the limit",
              options.precision, read_share);
  paths.value("--first-path", "K", "start at this path, to replay an outlier (0)",
              options.first_path, read_count);
  paths.word("--fmax", "F|auto", "noise bandwidth; auto refines until sigma settles (from .tran)",
             [&](const std::string& text) {
               options.raise_fmax = text == "auto";
               if (!options.raise_fmax) options.fmax = read_positive(text);
             });
  paths.value("--noise-start", "T", "settle without noise, once, until this time",
              options.noise_start, read_non_negative);
  paths.value("--method", "NAME", "euler, bdf2 or trap (bdf2)", options.method,
              [](const std::string& text) {
                return static_cast<solver::Method>(
                    read_choice(text, {solver::method_names.begin(), solver::method_names.end()}));
              });
  paths.value("--step", "H", "a fixed step (adaptive)", options.step, read_positive);
  paths.value("--reltol", "X", "error of each step, as a share of a signal's swing (2e-4)",
              options.reltol, read_share);

  Group tolerances(app, "Tolerances");
  tolerances.value("--vary", "HOW", "vary random parameters by sampling, collocation or galerkin",
                   options.variation, [](const std::string& text) {
                     return static_cast<solver::Variation>(
                         1 + read_choice(text, {"sampling", "collocation", "galerkin"}));
                   });
  tolerances
      .value("--degree", "N", "degree of the polynomial chaos (3)", options.degree,
             [](const std::string& text) { return read_between(text, 1, 30); })
      ->needs("--vary");
}

void add_analysis_options(CLI::App& app, Request& request) {
  solver::Options& options = request.options;
  Group group(app, "Analyses");
  group.list("--jitter", "SIGNAL", "period, jitter and phase noise", options.jitter);
  group
      .value("--threshold", "V", "level of the edges (the middle of the swing)", options.threshold,
             read_number)
      ->needs("--jitter");
  group.list("--spectrum", "SIGNAL", "noise density against frequency", options.spectra);
  group
      .word("--band", "LOW HIGH", "band of the spectrum's total noise",
            [&, is_high = std::make_shared<bool>(false)](const std::string& text) {
              const double frequency = read_non_negative(text);
              if (!std::exchange(*is_high, true))
                options.band = {frequency, frequency};
              else if (options.band && frequency > options.band->low)
                options.band->high = frequency;
              else
                throw std::invalid_argument("HIGH must be above LOW");
            })
      ->type_size(2)
      ->needs("--spectrum");
  group
      .value("--strobe", "PERIOD", "take the spectrum of samples this far apart", options.strobe,
             read_positive)
      ->needs("--spectrum");
  group.value("--from", "T", "where jitter and spectra start", options.analyse_from,
              read_non_negative);
  group
      .flag("--small-signal", "add the small-signal density at the operating point",
            options.small_signal)
      ->needs("--spectrum");
  group.value("--sweep", "NAME=START:STOP:STEP", "repeat for each value of a .param; or NAME=A,B,C",
              options.sweep, read_sweep);
  group
      .flag("--covariance", "sigma from the linearised equations, without sampling",
            options.covariance)
      ->excludes("--vary");
  group
      .value("--at", "T", "time at which --covariance ranks the elements (the end)",
             options.contributions_at, read_positive)
      ->needs("--covariance");
}

void add_output_options(CLI::App& app, Request& request) {
  solver::Options& options = request.options;
  Group group(app, "Output");
  group.words("-o,--output", "FILE", ".raw or .csv (NAME.hiss.raw in the current folder)",
              [&](const std::string& text) { request.outputs.emplace_back(text); });
  group.value("--keep", "K", "paths stored whole (8)", options.kept_paths, read_count);
  group.value("--quantiles", "A,B,...", "levels in percent, or none (0.5,2.5,16,50,84,97.5,99.5)",
              options.quantile_levels, read_levels);
  group.word("--values", "FILE", "write each path's measurements as CSV",
             [&](const std::string& text) { request.values_file = text; });
  group.value("--memory", "MIB", "budget of the stored result; past it, steps are thinned (1024)",
              options.memory_budget,
              [](const std::string& text) { return read_positive(text) * (1 << 20); });
  add_progress_option(group, request);

  Group running(app, "Running");
  running.value("--threads", "T", "threads (all cores)", options.threads,
                [](const std::string& text) { return read_between(text, 1, 1024); });
  running.word("--checkpoint", "SECONDS",
               "write a checkpoint this often, and keep the last (60, kept if written)",
               [&](const std::string& text) {
                 options.checkpoint_period = read_non_negative(text);
                 options.keep_checkpoint = true;
               });
  running.flag("--resume", "finish or extend the run in the output's checkpoint", options.resume);
  running.flag("--profile", "report where the time went", options.profile);
}

void add_converge_options(CLI::App& app, Request& request) {
  Group group(app, "Study");
  add_path_options(group, request, "64");
  group.value("--step", "H", "the shortest step (from .tran)", request.options.step, read_positive);
  group.value("--levels", "N", "how many steps, each twice the last (7)", request.levels,
              [](const std::string& text) { return read_between(text, 2, 20); });
  group.words("-o,--output", "FILE", "a picture (.png, .svg, .pdf) or the table (.raw, .csv)",
              [&](const std::string& text) { request.outputs.emplace_back(text); });
  add_progress_option(group, request);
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
  add_circuit_options(*run, request);
  add_simulation_options(*run, request);
  add_analysis_options(*run, request);
  add_output_options(*run, request);
  add_circuit_options(
      *command(Command::check, "check", "read and diagnose a deck without simulating",
               "hiss check amplifier.cir --json"),
      request);
  CLI::App* converge = command(Command::converge, "converge", "error against step for each method",
                               "hiss converge amplifier.cir -o errors.png");
  add_circuit_options(*converge, request);
  add_converge_options(*converge, request);
  // The viewer reads these two itself; they stand here for the help.
  app.add_subcommand("view", "open results, or a deck, in the viewer");
  app.add_subcommand("plot", "draw a result as PNG, SVG or PDF");
  command(Command::devices, "devices", "list the parameters of all elements and models",
          "hiss devices | less");

  try {
    app.require_subcommand(0, 1)->parse(count, words);
    for (const std::string& word : app.remaining(true)) {
      if (word != "--") refuse_word(app, word);
    }
    if (request.options.analyse_from > 0 && request.options.jitter.empty() &&
        request.options.spectra.empty())
      throw CLI::ValidationError("--from requires --jitter or --spectrum");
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
