// Nearness is the edit distance, with a swap of two neighbours counting as one edit.
#include "netlist/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace hiss::netlist {
namespace {

constexpr std::size_t longest_compared = 80;

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::array<std::size_t, longest_compared + 1>, 3> rows;  // i, i - 1 and i - 2
  const auto at = [&](std::size_t i, std::size_t j) -> std::size_t& { return rows[i % 3][j]; };
  for (std::size_t j = 0; j <= b.size(); ++j) at(0, j) = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    at(i, 0) = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      at(i, j) = std::min({at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        at(i, j) = std::min(at(i, j), at(i - 2, j - 2) + 1);
      }
    }
  }
  return at(a.size(), b.size());
}

}  // namespace

NearestName::NearestName(std::string_view misspelt)
    : misspelt_(misspelt), distance_((misspelt.size() + 1) / 2) {}

void NearestName::consider(std::string_view candidate) {
  const std::size_t shorter = std::min(candidate.size(), misspelt_.size());
  const std::size_t longer = std::max(candidate.size(), misspelt_.size());
  if (longer > longest_compared || longer - shorter > distance_) return;
  const std::size_t distance = edit_distance(misspelt_, candidate);
  if (distance == 0 || distance == longer) return;  // the same name, or nothing in common
  const auto rank = [&](std::string_view name) {
    return std::pair(name.size() != misspelt_.size(), name);
  };
  if (distance < distance_ ||
      (distance == distance_ && (best_.empty() || rank(candidate) < rank(best_)))) {
    distance_ = distance;
    best_ = candidate;
  }
}

std::string NearestName::hint() const {
  return best_.empty() ? "" : fmt::format("; did you mean '{}'?", best_);
}

}  // namespace hiss::netlist
