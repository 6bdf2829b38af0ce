// Connected components of a graph that is given edge by edge.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace hiss::numeric {

/// A set is named by its smallest member, so the set that holds ground is set 0.
class DisjointSets {
 public:
  explicit DisjointSets(int size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  /// False if the two were joined already, so that this edge closes a loop.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace hiss::numeric
