#include "results/shares.hpp"

#include <algorithm>
#include <map>

namespace hiss::results {
namespace {

std::vector<Share> ranked(const std::map<std::string, double>& sums) {
  std::vector<Share> shares;
  shares.reserve(sums.size());
  for (const auto& [name, share] : sums) shares.push_back({name, share});
  std::ranges::stable_sort(shares, std::greater{}, &Share::share);
  return shares;
}

Table share_table(std::string kind, const std::string& subject, std::span<const Share> shares) {
  Table table{std::move(kind), subject, {{"share"}}};
  for (const Share& one : shares) {
    table.row_labels.push_back(one.name);
    table.columns.front().values.push_back(one.share);
  }
  return table;
}

}  // namespace

std::vector<Share> by_subcircuit(std::span<const Share> elements) {
  std::map<std::string, double> sums;
  for (const Share& element : elements) {
    const std::string& name = element.name;
    for (std::size_t dot = name.find('.'); dot != std::string::npos; dot = name.find('.', dot + 1))
      sums[name.substr(0, dot)] += element.share;
  }
  return ranked(sums);
}

std::vector<Share> by_mechanism(std::span<const Share> elements) {
  std::map<std::string, double> sums;
  for (const Share& element : elements) {
    for (const auto& [name, share] : element.mechanisms) sums[name] += share;
  }
  return ranked(sums);
}

void tabulate_shares(const std::string& subject, std::span<const Share> elements,
                     std::vector<Table>& tables) {
  if (elements.empty()) return;
  tables.push_back(share_table("contributions", subject, elements));
  if (const std::vector<Share> shares = by_subcircuit(elements); !shares.empty())
    tables.push_back(share_table("subcircuits", subject, shares));
  if (const std::vector<Share> shares = by_mechanism(elements); shares.size() > 1)
    tables.push_back(share_table("mechanisms", subject, shares));
}

}  // namespace hiss::results
