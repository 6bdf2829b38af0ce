#include "analysis/setup/option_table.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "analysis/setup/option_values.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

using Value = OptionSpec::Value;
using Words = OptionSpec::Words;
using enum OptionSpec::Scope;
constexpr OptionSpec::Effect recorded = OptionSpec::Effect::results;
constexpr OptionSpec::Effect unrecorded = OptionSpec::Effect::none;

constexpr double mebibyte = 1 << 20;
constexpr std::array<std::string_view, 3> variation_names{"sampling", "collocation", "galerkin"};

std::string shown(const auto& value) { return fmt::format("{}", value); }
std::string shown(solver::Method method) { return std::string(name_of(method)); }
std::string shown(Variation how) {
  return how == Variation::nominal ? ""
                                   : std::string(variation_names.at(static_cast<int>(how) - 1));
}
std::string shown(const results::Interval& band) {
  return fmt::format("{} {}", band.low, band.high);
}
std::string shown(const netlist::Sweep& sweep) {
  return fmt::format("{}={}", sweep.parameter, fmt::join(sweep.values, ","));
}
template <class Item>
std::string shown(const std::vector<Item>& list) {
  return fmt::format("{}", fmt::join(list, " "));
}
template <class Item>
std::string shown(const std::optional<Item>& value) {
  return value ? shown(*value) : "";
}

/// A member that `read` gives from one word.
template <class Member, class Read>
Value word(Member Options::*member, Read read, Words words = Words::one) {
  return {[=](Options& options, const std::string& text) { options.*member = read(text); },
          [=](const Options& options) {
            const std::string text = shown(options.*member);
            if (text == shown(Options{}.*member)) return std::string();
            return text.empty() ? "none" : text;
          },
          words};
}

Value flag(bool Options::*member) {
  const auto read = [](const std::string& text) {
    return text.empty() || read_choice(text, {"false", "true"}) == 1;
  };
  return word(member, read, Words::none);
}

Value list(std::vector<std::string> Options::*member) {
  return {[=](Options& options, const std::string& text) { (options.*member).push_back(text); },
          [=](const Options& options) { return shown(options.*member); }, Words::repeated};
}

auto between(int lowest, int highest) {
  return [=](const std::string& text) { return read_between(text, lowest, highest); };
}

solver::Method read_method(const std::string& text) {
  return static_cast<solver::Method>(
      read_choice(text, {solver::method_names.begin(), solver::method_names.end()}));
}

Variation read_variation(const std::string& text) {
  return static_cast<Variation>(
      1 + read_choice(text, {variation_names.begin(), variation_names.end()}));
}

std::string read_name(const std::string& text) {
  if (text.empty()) throw std::invalid_argument("it needs a name");
  return netlist::lower_case(text);
}

double read_error_rate(const std::string& text) {
  const double rate = read_number(text);
  if (!(rate >= 1e-100 && rate < 0.5))
    throw std::invalid_argument("it must be between 1e-100 and 0.5");
  return rate;
}

Value parameters() {
  return {
      [](Options& options, const std::string& text) { read_parameter(text, options.parameters); },
      [](const Options& options) {
        std::vector<std::string> words;
        for (const auto& [name, value] : options.parameters)
          words.push_back(fmt::format("{}={}", name, value));
        return shown(words);
      },
      Words::repeated};
}

Value bandwidth() {
  return {[](Options& options, const std::string& text) {
            options.raise_fmax = text == "auto";
            if (!options.raise_fmax) options.fmax = read_positive(text);
          },
          [](const Options& options) { return shown(options.fmax); }};
}

Value checkpoints() {
  return {[](Options& options, const std::string& text) {
            options.checkpoint_period = read_non_negative(text);
            options.keep_checkpoint = true;
          },
          [](const Options& options) {
            return options.keep_checkpoint ? shown(options.checkpoint_period) : "";
          }};
}

Value memory() {
  return {[](Options& options, const std::string& text) {
            options.memory_budget = read_positive(text) * mebibyte;
          },
          [](const Options& options) {
            const bool is_set = options.memory_budget != Options{}.memory_budget;
            return is_set ? shown(options.memory_budget / mebibyte) : "";
          }};
}

std::vector<OptionGroup> make_groups() {
  // clang-format off
  return {
    {"Circuit", {
      {.name = "param", .value_name = "NAME=VALUE", .value = parameters(),
       .help = "override a .param", .scope = circuit, .setting = "parameters"},
      {"tstop", "T", word(&Options::stop_time, read_positive),
       "stop time, in place of that of .tran", recorded, circuit},
      {"tstep", "T", word(&Options::print_step, read_positive),
       "step, in place of that of .tran", recorded, circuit},
      {"noise_on", "WHICH", list(&Options::noise_on),
       "keep only this noise: a kind, an element (with * and ?) or KIND:ELEMENT", recorded, circuit},
      {"noise_off", "WHICH", list(&Options::noise_off),
       "switch this noise off", recorded, circuit},
      {"hdl", "FILE", list(&Options::hdl_files),
       "load a Verilog-A file, as .hdl does", recorded, circuit},
      {"library_path", "FOLDER", list(&Options::search_paths),
       "look here too for included files and libraries", unrecorded, circuit},
    }},
    {"Paths", {
      {"paths", "N", word(&Options::paths, read_count),
       "noisy paths; 0 gives the noise-free run alone (128; 64 in a convergence study)",
       unrecorded, paths},
      {"seed", "S", word(&Options::seed, read_seed),
       "seed of the random numbers (1)", recorded, paths},
      {"noise_scale", "X", word(&Options::noise_scale, read_non_negative),
       "factor on every noise amplitude (1)", recorded, paths},
      {"fmin", "F", word(&Options::fmin, read_positive),
       "lowest flicker frequency (1/tstop)", recorded, paths},
      {"probe", "SIGNAL", list(&Options::probes),
       "v(a), v(a,b) or i(v1) (the deck's outputs, else its top-level nodes)", unrecorded, paths},
      {"step", "H", word(&Options::step, read_positive),
       "a fixed step (adaptive); in a convergence study the shortest", recorded, paths},
      {"precision", "P%", word(&Options::precision, read_share),
       "run until each measure and final sigma is this sure; the path count is then the limit",
       unrecorded},
      {"first_path", "K", word(&Options::first_path, read_count),
       "start at this path, to replay an outlier (0)"},
      {"fmax", "F|auto", bandwidth(),
       "noise bandwidth; auto refines at any cost (chosen by hiss, within a budget)"},
      {"noise_start", "T", word(&Options::noise_start, read_non_negative),
       "settle without noise, once, until this time"},
      {"warm_start", "", flag(&Options::warm_start),
       "start with the stationary noise of the operating point", recorded, run, {}, "noise_start"},
      {"method", "NAME", word(&Options::method, read_method),
       "euler, bdf2 or trap (bdf2)"},
      {"reltol", "X", word(&Options::reltol, read_share),
       "error of each step, as a share of a signal's swing (2e-4)"},
    }},
    {"Tolerances", {
      {"vary", "HOW", word(&Options::variation, read_variation),
       "vary random parameters by sampling, collocation or galerkin"},
      {"degree", "N", word(&Options::degree, between(1, 30)),
       "degree of the polynomial chaos (3)", recorded, run, {"vary"}},
    }},
    {"Analyses", {
      {"jitter", "SIGNAL", list(&Options::jitter),
       "period, jitter and phase noise"},
      {"threshold", "V", word(&Options::threshold, read_number),
       "level of the edges (the middle of the swing)", recorded, run, {"jitter"}},
      {"ber", "P", word(&Options::error_rate, read_error_rate),
       "bit error rate at which the total jitter is given (1e-12)", recorded, run, {"jitter"}},
      {"spectrum", "SIGNAL", list(&Options::spectra),
       "noise density against frequency"},
      {"band", "LOW HIGH", word(&Options::band, read_band, Words::two),
       "band of the spectrum's total noise, and of the phase jitter", recorded, run,
       {"spectrum", "jitter"}},
      {"a_weighted", "", flag(&Options::a_weighted),
       "add the A-weighted noise of the band (20 Hz to 20 kHz)", recorded, run, {"spectrum"}},
      {"strobe", "PERIOD", word(&Options::strobe, read_positive),
       "take the spectrum of samples this far apart", recorded, run, {"spectrum"}},
      {"full_scale", "SPAN", word(&Options::full_scale, read_positive),
       "range that the effective bits refer to (the sine's own)", recorded, run, {"strobe"}},
      {"from", "T", word(&Options::analyse_from, read_non_negative),
       "where jitter and spectra start", recorded, run, {"jitter", "spectrum"}},
      {"small_signal", "", flag(&Options::small_signal),
       "add the small-signal density at the operating point", unrecorded, run, {"spectrum"}},
      {"sweep", "NAME=START:STOP:STEP", word(&Options::sweep, read_sweep),
       "repeat for each value of a .param; or NAME=A,B,C"},
      {"covariance", "", flag(&Options::covariance),
       "answers from the linearised equations, without sampling", recorded, run, {}, "vary"},
      {"at", "T", word(&Options::contributions_at, read_positive),
       "time at which the elements are ranked (the end)", recorded, run, {"covariance"}},
      {"input", "SOURCE", word(&Options::input, read_name),
       "refer the noise of measures, signals and spectra to this source", recorded, run, {}, "vary"},
      {"rare", "NAME", word(&Options::rare, read_name),
       "probability of this condition, from paths that are steered to it", recorded, run, {},
       "covariance"},
    }},
    {"Output", {
      {"keep", "K", word(&Options::kept_paths, read_count),
       "paths stored whole (8)"},
      {"quantiles", "A,B,...", word(&Options::quantile_levels, read_levels),
       "levels in percent, or none (0.5,2.5,16,50,84,97.5,99.5)"},
      {"memory", "MIB", memory(),
       "budget of the stored result; past it, steps are thinned (1024)"},
    }},
    {"Running", {
      {"threads", "T", word(&Options::threads, between(1, 1024)),
       "threads (all cores)", unrecorded},
      {"checkpoint", "SECONDS", checkpoints(),
       "write a checkpoint this often, and keep the last (60, kept if written)", unrecorded},
      {"resume", "", flag(&Options::resume),
       "finish or extend the run in the output's checkpoint", unrecorded},
      {"profile", "", flag(&Options::profile),
       "report where the time went", unrecorded},
    }},
  };
  // clang-format on
}

void for_each_option(const std::function<void(const OptionSpec&)>& visit) {
  for (const OptionGroup& group : option_groups()) std::ranges::for_each(group.options, visit);
}

}  // namespace

std::span<const OptionGroup> option_groups() {
  static const std::vector<OptionGroup> groups = make_groups();
  return groups;
}

const OptionSpec& option_named(std::string_view name) {
  netlist::NearestName nearest(name);
  for (const OptionGroup& group : option_groups()) {
    for (const OptionSpec& option : group.options) {
      if (option.name == name) return option;
      nearest.consider(option.name);
    }
  }
  throw std::invalid_argument(fmt::format("there is no option '{}'{}", name, nearest.hint()));
}

void require_consistent(const Options& options) {
  const auto is_set = [&](std::string_view name) {
    return !name.empty() && !option_named(name).value.show(options).empty();
  };
  for_each_option([&](const OptionSpec& option) {
    if (!is_set(option.name)) return;
    if (is_set(option.excludes))
      throw std::invalid_argument(options.spelt(option.name) + " excludes " +
                                  options.spelt(option.excludes));
    if (option.needs.empty() || std::ranges::any_of(option.needs, is_set)) return;
    std::string needed;
    for (const std::string_view name : option.needs)
      needed += (needed.empty() ? "" : " or ") + options.spelt(name);
    throw std::invalid_argument(options.spelt(option.name) + " requires " + needed);
  });
}

std::map<std::string, std::string> settings_of(const Options& options) {
  std::map<std::string, std::string> settings;
  for_each_option([&](const OptionSpec& option) {
    std::string text = option.value.show(options);
    if (option.effect == recorded && !text.empty()) settings.emplace(option.key(), std::move(text));
  });
  return settings;
}

}  // namespace hiss::analysis
