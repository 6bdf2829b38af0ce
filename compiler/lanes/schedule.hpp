// Finds the parts of code that can be skipped when no lane needs them.
//
// A node that only one side of a branch's selects depends on belongs to that side. Slopes have
// selects of the same branch as their values, so they are skipped with them.
#pragma once

#include "compiler/ir/code.hpp"

namespace hiss::compiler {

struct Region {
  enum class Kind { whole, side, loop };
  Kind kind = Kind::whole;
  int parent = 0;
  int depth = 0;
  Id anchor = 0;         ///< it runs just before this node of its parent: a select, or the repeat
  bool is_true = false;  ///< which side
  int cost = 0;          ///< in additions, with the regions within it

  std::vector<Id> nodes;
  std::vector<int> children;  ///< in the order of their anchors
  std::vector<Id> results;    ///< of a side: its nodes that the parent's selects take
};

/// Roughly, in additions.
int cost_of(Op op);

/// Region 0 is the whole. Leaves are in none, since they are read where they are used.
std::vector<Region> schedule(const Code& code);

}  // namespace hiss::compiler
