#include "mna/lanes/delay_history.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::mna {

using numeric::lane_count;

DelayHistory::DelayHistory(const LaneCircuit& circuit) {
  const std::vector<Coupling>& couplings = circuit.equations().couplings;
  for (std::size_t k = 0; k < couplings.size(); ++k) {
    if (couplings[k].kind != Coupling::Kind::delayed) continue;
    Term& term = terms_.emplace_back(Term{couplings[k].row, couplings[k].column});
    for (int lane = 0; lane < lane_count; ++lane) {
      term.value[lane] = circuit.equations(lane).couplings[k].value;
      term.delay[lane] = circuit.equations(lane).couplings[k].delay;
      longest_delay_ = std::max(longest_delay_, term.delay[lane]);
    }
  }
}

void DelayHistory::record(double time, const LaneVector& x) {
  if (!is_needed()) return;
  times_.push_back(time);
  LaneVector& columns = columns_.emplace_back(terms_.size());
  for (std::size_t k = 0; k < terms_.size(); ++k) columns[k] = across(x, terms_[k].column);
  while (times_.size() > 2 && times_[1] < time - longest_delay_) {
    times_.pop_front();
    columns_.pop_front();
  }
}

void DelayHistory::add_terms(double time, LaneVector& current) const {
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    std::size_t before = 0;
    std::size_t after = 0;
    double share = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
      if (lane == 0 || term.delay[lane] != term.delay[lane - 1]) {
        const double then = std::clamp(time - term.delay[lane], times_.front(), times_.back());
        after = std::ranges::lower_bound(times_, then) - times_.begin();
        before = after > 0 ? after - 1 : 0;
        share = after > 0 ? (then - times_[before]) / (times_[after] - times_[before]) : 0;
      }
      const double flow =
          term.value[lane] * std::lerp(columns_[before][k][lane], columns_[after][k][lane], share);
      if (term.row.plus != 0) current[term.row.plus][lane] += flow;
      if (term.row.minus != 0) current[term.row.minus][lane] -= flow;
    }
  }
}

void DelayHistory::copy_lane(int from, LaneMask to) {
  for (LaneVector& columns : columns_) numeric::copy_lane(columns, from, to);
}

double shortest_delay(const Equations& equations) {
  double shortest = INFINITY;
  for (const Coupling& coupling : equations.couplings) {
    if (coupling.kind == Coupling::Kind::delayed) shortest = std::min(shortest, coupling.delay);
  }
  return shortest;
}

}  // namespace hiss::mna
