// Cuts long code into stages, which pass their values on through memory.
//
// A large model's code is several times the size of a processor's cache for decoded instructions,
// and fetching it takes longer than running it. A stage fits, so if it runs for several packs and
// devices in a row, only the first of them waits.
#pragma once

#include "compiler/lanes/schedule.hpp"

namespace hiss::compiler {

struct Stages {
  static constexpr int unsaved = -1;

  std::vector<int> stage_of;  ///< for each node
  int count = 1;
  /// For each node that a later stage reads, its place among the results or in the slots after
  /// them.
  std::vector<int> slot_of;
  int slot_count = 0;  ///< with the results
};

Stages cut_into_stages(const Code& code, const std::vector<Region>& regions);

}  // namespace hiss::compiler
