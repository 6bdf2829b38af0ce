#include "compiler/lanes/stages.hpp"

#include <algorithm>

namespace hiss::compiler {
namespace {

/// In additions; see Region::cost.
constexpr int stage_cost = 2000;

template <class Function>
void for_each_node(const std::vector<Region>& regions, int region, Function function) {
  std::ranges::for_each(regions[region].nodes, function);
  for (const int child : regions[region].children) for_each_node(regions, child, function);
}

/// A cut lies between two nodes of the whole, where no value of an inner region is still awaited.
void assign_stages(const Code& code, const std::vector<Region>& regions, Stages& stages) {
  std::vector<Id> last_use(code.nodes.size(), 0);
  for (Id id = 0; id < std::ssize(code.nodes); ++id) {
    for (const Id operand : code.nodes[id].used()) last_use[operand] = id;
  }
  const Region& whole = regions[0];
  const int wanted_cost = whole.cost / (whole.cost / stage_cost + 1) + 1;
  auto child = whole.children.begin();
  Id awaited = 0;
  int cost = 0;
  for (const Id id : whole.nodes) {
    if (cost >= wanted_cost && id > awaited) {
      ++stages.count;
      cost = 0;
    }
    for (; child != whole.children.end() && regions[*child].anchor == id; ++child) {
      cost += regions[*child].cost;
      for_each_node(regions, *child, [&](Id inner) {
        stages.stage_of[inner] = stages.count - 1;
        awaited = std::max(awaited, last_use[inner]);
      });
    }
    stages.stage_of[id] = stages.count - 1;
    cost += cost_of(code.nodes[id].op);
    if (code.nodes[id].op == Op::repeat) awaited = std::max(awaited, last_use[id]);
  }
}

}  // namespace

Stages cut_into_stages(const Code& code, const std::vector<Region>& regions) {
  Stages stages{std::vector<int>(code.nodes.size(), 0), 1,
                std::vector<int>(code.nodes.size(), Stages::unsaved),
                static_cast<int>(code.results.size())};
  assign_stages(code, regions, stages);
  std::vector<int> last_stage = stages.stage_of;
  for (Id id = 0; id < std::ssize(code.nodes); ++id) {
    for (const Id operand : code.nodes[id].used())
      last_stage[operand] = std::max(last_stage[operand], stages.stage_of[id]);
  }
  for (int slot = 0; slot < std::ssize(code.results); ++slot) {
    if (code.results[slot] != Code::unwanted) stages.slot_of[code.results[slot]] = slot;
  }

  // A slot is used again from the stage after the last that reads it.
  std::vector<std::vector<int>> freed_after(stages.count);
  std::vector<int> free;
  for (int stage = 0; const Id id : regions[0].nodes) {
    for (; stage < stages.stage_of[id]; ++stage)
      free.insert(free.end(), freed_after[stage].begin(), freed_after[stage].end());
    if (last_stage[id] == stage || stages.slot_of[id] != Stages::unsaved) continue;
    if (free.empty()) free.push_back(stages.slot_count++);
    stages.slot_of[id] = free.back();
    freed_after[last_stage[id]].push_back(free.back());
    free.pop_back();
  }
  return stages;
}

}  // namespace hiss::compiler
