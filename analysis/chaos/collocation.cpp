#include "analysis/chaos/collocation.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "analysis/running/threads.hpp"
#include "analysis/setup/advice.hpp"

namespace hiss::analysis::chaos {
namespace {

using numeric::lane_count;

class Collocation {
 public:
  Collocation(const Problem& problem, const Basis& basis, const Grid& grid, const Host& host)
      : problem_(problem),
        basis_(basis),
        grid_(grid),
        host_(host),
        blocks_(numeric::blocks_for(grid.size())) {}

  Solution run(netlist::Diagnostics& diagnostics) {
    const BlockSetup first = setup_for(0);
    if (blocks_ > 1) warn_of_moving_corners(*first.circuit, diagnostics);
    PilotRun pilot = run_pilot(problem_, first, host_.interrupt,
                               [&](double share) { host_.report(share / blocks_); });
    solution_ = {.course = std::move(pilot.course), .times = pilot.record.times};
    Projection projection(problem_, solution_.course, basis_);
    take(0, pilot.record, projection);
    run_other_blocks(projection);

    if (!failure_.empty()) give_up(diagnostics, failure_);
    if (solution_.ending == Ending::finished) solution_.expansions = std::move(projection).finish();
    return std::move(solution_);
  }

 private:
  /// Spare lanes of the last block repeat the first nodes.
  [[nodiscard]] const Node& node_at(int block, std::int64_t lane) const {
    return grid_.nodes[(block * lane_count + lane) % grid_.size()];
  }

  [[nodiscard]] BlockSetup setup_for(int block) const {
    mna::LaneEquations lanes;
    for (int lane = 0; lane < lane_count; ++lane)
      lanes.push_back(equations_at(problem_, node_at(block, lane)));
    return {.circuit = std::make_shared<const mna::LaneCircuit>(problem_.circuit->shared_structure,
                                                                std::move(lanes)),
            .start = solver::OwnStart{}};
  }

  void take(int block, const BlockRecord& record, Projection& projection) {
    solution_.counters += record.counters;
    solution_.ending = record.ending;
    if (!record.failures.empty()) {
      const Failure& first = record.failures.front();
      failure_ = fmt::format(
          "collocation needs the circuit with {}, and that fails: {}. A lower {} stays "
          "nearer to the nominal values, and {} counts such failures",
          node_at(block, first.path).description(basis_.variables), first.reason,
          problem_.spelt("degree"), problem_.spelt("vary", "sampling"));
    }
    is_over_ = !failure_.empty() || record.ending != Ending::finished;
    if (is_over_) return;
    for (int lane = 0; lane < std::min(lane_count, grid_.size() - block * lane_count); ++lane)
      projection.add(node_at(block, lane), record, {lane});
    host_.report((block + 1.0) / blocks_);
  }

  void run_other_blocks(Projection& projection) {
    if (is_over_) return;
    in_order(blocks_ - 1, [&](std::int64_t number) -> InTurn {
      const int block = static_cast<int>(number) + 1;
      try {
        return [&, block,
                record = run_block(problem_, solution_.course, setup_for(block), host_.interrupt)] {
          take(block, record, projection);
          return !is_over_;
        };
      } catch (const std::invalid_argument&) {
        // In its turn, so that the fault reported does not depend on the threads.
        return [fault = std::current_exception()]() -> bool { std::rethrow_exception(fault); };
      }
    });
  }

  const Problem& problem_;
  const Basis& basis_;
  const Grid& grid_;
  const Host& host_;
  int blocks_;
  Solution solution_;
  std::string failure_;
  bool is_over_ = false;
};

}  // namespace

Solution collocate(const Problem& problem, const Basis& basis, const Grid& grid, const Host& host,
                   netlist::Diagnostics& diagnostics) {
  return Collocation(problem, basis, grid, host).run(diagnostics);
}

}  // namespace hiss::analysis::chaos
