#include "compiler/lanes/schedule.hpp"

#include <algorithm>
#include <map>

namespace hiss::compiler {
namespace {

constexpr int unused = -1;

class Scheduler {
 public:
  explicit Scheduler(const Code& code) : nodes_(code.nodes), region_of_(nodes_.size(), unused) {
    for (const Id result : code.results) {
      if (result != Code::unwanted) region_of_[result] = 0;
    }
    for (Id id = 0; id < std::ssize(nodes_); ++id) {
      if (nodes_[id].op == Op::select) first_select_.emplace(nodes_[id].index, id);
    }
  }

  /// A node's uses stand after it, so its region is known when the walk back comes to it.
  std::vector<Region> run() {
    for (Id id = static_cast<Id>(nodes_.size()) - 1; id >= 0; --id) {
      if (region_of_[id] != unused) place_operands(id);
    }
    collect();
    return std::move(regions_);
  }

 private:
  /// A node lies in the innermost region that holds all its uses.
  void use(Id id, int region) {
    int& known = region_of_[id];
    if (known == unused) known = region;
    while (known != region) {
      int& deeper = regions_[known].depth > regions_[region].depth ? known : region;
      deeper = regions_[deeper].parent;
    }
  }

  int add_region(Region::Kind kind, int parent, bool is_true = false) {
    regions_.push_back({kind, parent, regions_[parent].depth + 1, 0, is_true});
    return static_cast<int>(regions_.size()) - 1;
  }

  void place_operands(Id id) {
    const Node& node = nodes_[id];
    const int here = region_of_[id];
    if (node.op == Op::repeat) return place_loop(id);
    if (node.op == Op::carry) return;
    if (node.op == Op::leave) return use(node.operands[1], here);
    if (node.op != Op::select || node.index == 0) {
      for (const Id operand : node.used()) use(operand, here);
      return;
    }
    use(node.operands[0], here);
    for (const bool is_true : {true, false}) {
      const auto [entry, is_new] =
          sides_.try_emplace({here, node.index, node.operands[0], is_true});
      if (is_new) entry->second = add_region(Region::Kind::side, here, is_true);
      regions_[entry->second].anchor = id;
      const Id operand = node.operands[is_true ? 1 : 2];
      regions_[entry->second].results.push_back(operand);
      use(operand, operand < first_select_[node.index] ? entry->second : here);
    }
  }

  void place_loop(Id repeat) {
    const Node& node = nodes_[repeat];
    const int body = add_region(Region::Kind::loop, region_of_[repeat]);
    regions_[body].anchor = repeat;
    use(node.operands[0], body);
    for (Id id = node.operands[1]; nodes_[id].op == Op::carry && nodes_[id].index == node.index;
         ++id) {
      use(id, body);
      use(nodes_[id].operands[0], region_of_[repeat]);
      use(nodes_[id].operands[1], body);
    }
  }

  void collect() {
    for (Id id = 0; id < std::ssize(nodes_); ++id) {
      if (arity_of(nodes_[id].op) == 0) region_of_[id] = unused;
      if (region_of_[id] == unused) continue;
      // It costs nothing, and must not be parted from its loop.
      if (nodes_[id].op == Op::leave) region_of_[id] = region_of_[nodes_[id].operands[1]];
      regions_[region_of_[id]].nodes.push_back(id);
      regions_[region_of_[id]].cost += cost_of(nodes_[id].op);
    }
    for (int number = static_cast<int>(regions_.size()) - 1; number > 0; --number) {
      Region& region = regions_[number];
      std::erase_if(region.results, [&](Id id) { return region_of_[id] != number; });
      std::ranges::sort(region.results);
      region.results.erase(std::unique(region.results.begin(), region.results.end()),
                           region.results.end());
      regions_[region.parent].cost += region.cost;
      if (!region.nodes.empty()) regions_[region.parent].children.push_back(number);
    }
    for (Region& region : regions_)
      std::ranges::stable_sort(region.children, {},
                               [&](int child) { return regions_[child].anchor; });
  }

  std::span<const Node> nodes_;
  std::vector<int> region_of_;
  std::vector<Region> regions_{1};
  std::map<int, Id> first_select_;                       ///< by branch
  std::map<std::tuple<int, int, Id, bool>, int> sides_;  ///< by parent, branch and condition
};

}  // namespace

int cost_of(Op op) {
  switch (op) {
    case Op::divide:
    case Op::sqrt: return 10;
    case Op::exp:
    case Op::log:
    case Op::tanh: return 25;
    case Op::power: return 60;
    default: return (op > Op::logical_not && op < Op::add) || op == Op::atan2 ? 100 : 1;
  }
}

std::vector<Region> schedule(const Code& code) { return Scheduler(code).run(); }

}  // namespace hiss::compiler
