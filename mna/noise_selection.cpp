#include "mna/noise_selection.hpp"

#include <fnmatch.h>

#include <algorithm>

#include <fmt/core.h>

namespace hiss::mna {
namespace {

bool name_matches(const std::string& pattern, const std::string& name) {
  return fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0 ||
         fnmatch((pattern + ".*").c_str(), name.c_str(), FNM_CASEFOLD) == 0;
}

bool matches(const std::string& selector, const NoiseSource& source, const std::string& name) {
  const auto matches_as = [&](noise::Kind kind) {
    const std::string word(noise::name_of(kind));
    return selector == word || (selector.starts_with(word + ":") &&
                                name_matches(selector.substr(word.size() + 1), name));
  };
  // A channel's noise is thermal noise, with a law of its own.
  return matches_as(source.kind) ||
         (source.kind == noise::Kind::channel && matches_as(noise::Kind::thermal)) ||
         name_matches(selector, name) ||
         (!source.name.empty() && name_matches(selector, name + ":" + source.name));
}

std::vector<bool> selected(const Equations& equations, std::span<const std::string> selectors,
                           netlist::Diagnostics& diagnostics) {
  std::vector<bool> chosen(equations.noise.size(), false);
  for (const std::string& selector : selectors) {
    bool is_used = false;
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      const NoiseSource& source = equations.noise[k];
      if (matches(selector, source, equations.element(source.element).name))
        chosen[k] = is_used = true;
    }
    if (!is_used && std::ranges::count(noise::kind_names, selector) == 0) {
      diagnostics.error(
          {},
          fmt::format("'{}' is neither a kind of noise nor the name of a noisy element", selector));
    }
  }
  return chosen;
}

}  // namespace

void select_noise(Equations& equations, std::span<const std::string> on,
                  std::span<const std::string> off, netlist::Diagnostics& diagnostics) {
  const std::vector<bool> stays = selected(equations, on, diagnostics);
  const std::vector<bool> goes = selected(equations, off, diagnostics);
  for (std::size_t k = 0; k < equations.noise.size(); ++k) {
    if (goes[k] || !(on.empty() || stays[k])) equations.noise[k].active = false;
  }
}

std::map<std::string, std::int64_t> active_sources(const Equations& equations) {
  std::map<std::string, std::int64_t> counts;
  for (const NoiseSource& source : equations.noise) {
    if (source.active) ++counts[std::string(noise::name_of(source.kind))];
  }
  return counts;
}

}  // namespace hiss::mna
