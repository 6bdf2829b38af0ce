// The one list of a run's options. The command line and the API read them through it, and the
// result's settings and the fingerprint of a checkpoint are made from it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/setup/options.hpp"

namespace hiss::analysis {

struct OptionSpec {
  /// What it is about. Each scope takes in those before it.
  enum class Scope {
    circuit,  ///< the equations
    paths,    ///< any set of paths
    run,
  };
  enum class Words { none, one, repeated, two };
  enum class Effect {
    none,     ///< it changes no path, and nothing that is kept of one
    results,  ///< it is recorded in the result, and a run cannot be resumed with another value
  };

  /// How it is read and shown.
  struct Value {
    /// Throws std::invalid_argument with what is wrong. Two words come with a blank between them.
    std::function<void(Options&, const std::string& text)> read;
    /// Empty if it is not set.
    std::function<std::string(const Options&)> show;
    Words words = Words::one;
  };

  std::string_view name;
  std::string_view value_name;  ///< for a help text: N, SIGNAL
  Value value;
  std::string_view help;
  Effect effect = Effect::results;
  Scope scope = Scope::run;
  std::vector<std::string_view> needs;  ///< one of these must be set too
  std::string_view excludes;
  std::string_view setting;  ///< its key in a result, if that is not its name

  [[nodiscard]] std::string_view key() const { return setting.empty() ? name : setting; }
};

struct OptionGroup {
  std::string_view title;
  std::vector<OptionSpec> options;
};

std::span<const OptionGroup> option_groups();

/// Throws std::invalid_argument, with the nearest name, if there is none.
const OptionSpec& option_named(std::string_view name);

/// Throws std::invalid_argument if an option lacks one that it needs, or has one that it excludes.
void require_consistent(const Options& options);

/// Each option that is set and has an effect on the results, by its key.
std::map<std::string, std::string> settings_of(const Options& options);

}  // namespace hiss::analysis
