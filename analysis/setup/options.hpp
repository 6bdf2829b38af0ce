// What a user may ask of a run. An option that is not set takes the deck's value, or its default.
// option_table.cpp has the name, range and meaning of each.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "netlist/netlist.hpp"
#include "results/intervals.hpp"
#include "solver/stepping/method.hpp"

namespace hiss::mna {
struct Equations;
}

namespace hiss::analysis {

/// What becomes of the deck's random parameters.
enum class Variation { nominal, sampling, collocation, galerkin };

/// How the caller writes an option with a value, which may be empty. Messages name options by it.
using Spelling = std::string (*)(std::string_view name, std::string_view value);

/// "fmax", or "fmax=auto".
inline std::string plain_spelling(std::string_view name, std::string_view value) {
  return std::string(name).append(value.empty() ? "" : "=").append(value);
}

struct Options {
  std::optional<std::int64_t> paths;
  std::int64_t first_path = 0;
  std::optional<double> precision;  ///< stop once sigma's interval is within this share of it
  std::optional<std::uint64_t> seed;
  solver::Method method = solver::Method::bdf2;

  std::optional<double> stop_time, print_step;  ///< of .tran
  std::optional<double> step;                   ///< a fixed one
  std::optional<double> reltol;

  std::optional<double> fmax, fmin;
  bool raise_fmax = false;  ///< at any cost, until the systematic error is small
  std::optional<double> noise_scale;
  double noise_start = 0;
  bool warm_start = false;
  std::vector<std::string> noise_on, noise_off;  ///< kinds of noise, or patterns of element names

  std::map<std::string, double> parameters;
  std::optional<netlist::Sweep> sweep;
  /// Applied to the flat netlist before its equations are built, for each draw of its parameters.
  std::function<void(netlist::Netlist&)> rewrite;
  /// Applied to those equations, for what a netlist cannot say.
  std::function<void(mna::Equations&)> amend;
  Variation variation = Variation::nominal;
  int degree = 3;  ///< of polynomial chaos

  std::vector<std::string> probes;
  std::int64_t kept_paths = 8;
  std::vector<double> quantile_levels{0.005, 0.025, 0.16, 0.5, 0.84, 0.975, 0.995};
  double memory_budget = 1 << 30;  ///< bytes, for the stored result; an eighth more for quantiles

  std::vector<std::string> jitter, spectra;  ///< signals
  std::optional<double> threshold, strobe;
  std::optional<results::Interval> band;
  double analyse_from = 0;
  bool small_signal = false;
  bool covariance = false;
  std::optional<double> contributions_at;
  std::string input;                 ///< the source that answers are referred to
  std::string rare;                  ///< a condition among the measures
  double error_rate = 1e-12;         ///< of the total jitter
  std::optional<double> full_scale;  ///< of a strobed spectrum's signal, peak to peak
  bool a_weighted = false;

  int threads = 0;  ///< 0 for all cores
  bool profile = false;
  std::filesystem::path checkpoint;  ///< empty for none
  double checkpoint_period = 60;     ///< s
  bool keep_checkpoint = false;      ///< also after a run that was shorter than the period
  bool resume = false;
  std::string earlier_fingerprint;  ///< of the result to be extended, if it has no checkpoint

  std::vector<std::string> hdl_files, search_paths;  ///< for the reader of the deck
  Spelling spelling = plain_spelling;

  /// `name` is that of the option table.
  [[nodiscard]] std::string spelt(std::string_view name, std::string_view value = {}) const {
    return spelling(name, value);
  }
};

}  // namespace hiss::analysis
