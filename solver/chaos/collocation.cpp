#include "solver/chaos/collocation.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "solver/advice.hpp"

namespace hiss::solver::chaos {
namespace {

using numeric::lane_count;

class Collocation {
 public:
  Collocation(const Problem& problem, const Basis& basis, const Grid& grid, const Host& host)
      : problem_(problem),
        basis_(basis),
        grid_(grid),
        host_(host),
        blocks_((grid.size() + lane_count - 1) / lane_count) {}

  Solution run(netlist::Diagnostics& diagnostics) {
    const BlockSetup first = setup_for(0);
    if (blocks_ > 1) warn_of_moving_corners(*first.circuit, diagnostics);
    PilotRun pilot =
        run_pilot(problem_, first, host_, [&](double share) { host_.report(share / blocks_); });
    solution_ = {.course = std::move(pilot.course), .times = pilot.record.times};
    Projection projection(problem_, solution_.course, basis_);
    take(0, pilot.record, projection);
    run_other_blocks(projection);

    if (!failure_.empty()) give_up(diagnostics, failure_);
    if (solution_.ending == Ending::finished) solution_.expansions = std::move(projection).finish();
    return std::move(solution_);
  }

 private:
  struct Yield {
    int block = 0;
    BlockRecord record;
    std::exception_ptr fault;  ///< thrown in its turn, so that the message does not vary
  };

  /// Spare lanes of the last block repeat the first nodes.
  [[nodiscard]] const Node& node_at(int block, std::int64_t lane) const {
    return grid_.nodes[(block * lane_count + lane) % grid_.size()];
  }

  [[nodiscard]] BlockSetup setup_for(int block) const {
    mna::LaneEquations lanes;
    for (int lane = 0; lane < lane_count; ++lane)
      lanes.push_back(equations_at(problem_, node_at(block, lane)));
    return {std::make_shared<const mna::LaneCircuit>(std::move(lanes), problem_.observed())};
  }

  void take(int block, const BlockRecord& record, Projection& projection) {
    solution_.counters += record.counters;
    solution_.ending = record.ending;
    if (!record.failures.empty()) {
      const Failure& first = record.failures.front();
      failure_ = fmt::format(
          "collocation needs the circuit with {}, and that fails: {}. A lower --degree stays "
          "nearer to the nominal values, and --vary sampling counts such failures",
          node_at(block, first.path).description(basis_.variables), first.reason);
    }
    is_over_ = !failure_.empty() || record.ending != Ending::finished;
    if (is_over_) return;
    for (int lane = 0; lane < std::min(lane_count, grid_.size() - block * lane_count); ++lane)
      projection.add(node_at(block, lane), record, {lane});
    host_.report((block + 1.0) / blocks_);
  }

  void run_other_blocks(Projection& projection) {
    int next = 1;
    const auto deal = [&](tbb::flow_control& flow) {
      if (is_over_ || next >= blocks_) flow.stop();
      return next++;
    };
    const auto compute = [&](int block) {
      try {
        return Yield{block, run_block(problem_, solution_.course, setup_for(block), host_)};
      } catch (const std::invalid_argument&) {
        return Yield{.fault = std::current_exception()};
      }
    };
    const auto gather = [&](const Yield& yield) {
      if (is_over_) return;
      if (yield.fault) std::rethrow_exception(yield.fault);
      take(yield.block, yield.record, projection);
    };
    tbb::parallel_pipeline(
        2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
        tbb::make_filter<void, int>(tbb::filter_mode::serial_in_order, deal) &
            tbb::make_filter<int, Yield>(tbb::filter_mode::parallel, compute) &
            tbb::make_filter<Yield, void>(tbb::filter_mode::serial_in_order, gather));
  }

  const Problem& problem_;
  const Basis& basis_;
  const Grid& grid_;
  const Host& host_;
  int blocks_;
  Solution solution_;
  std::string failure_;
  std::atomic<bool> is_over_ = false;
};

}  // namespace

Solution collocate(const Problem& problem, const Basis& basis, const Grid& grid, const Host& host,
                   netlist::Diagnostics& diagnostics) {
  return Collocation(problem, basis, grid, host).run(diagnostics);
}

}  // namespace hiss::solver::chaos
