#include "solver/adjoint/line_memory.hpp"

#include <algorithm>

namespace hiss::solver {

LineMemory::LineMemory(const mna::Equations& equations) {
  for (const mna::Coupling& term : equations.couplings) {
    if (term.kind != mna::Coupling::Kind::delayed) continue;
    lines_.push_back(term);
    longest_delay_ = std::max(longest_delay_, term.delay);
  }
}

void LineMemory::record(double time, const LaneVector& plain_adjoint) {
  if (empty()) return;
  Entry& entry = entries_.emplace_back(Entry{time});
  for (const mna::Coupling& line : lines_)
    entry.rows.push_back(mna::across(plain_adjoint, line.row));
  while (entries_.size() > 2 && entries_[1].time > time + longest_delay_) entries_.pop_front();
}

std::deque<LineMemory::Entry>::const_iterator LineMemory::entry_at(double time) const {
  return std::ranges::lower_bound(entries_, time, std::greater{}, &Entry::time);
}

void LineMemory::add_weights(double time, LaneVector& side) const {
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const double then = time + lines_[k].delay;
    const auto found = entry_at(then);
    if (found == entries_.begin()) continue;
    const Entry& later = *std::prev(found);
    const Entry& earlier = found == entries_.end() ? later : *found;
    const double share =
        &earlier == &later ? 0 : (then - earlier.time) / (later.time - earlier.time);
    for (int lane = 0; lane < numeric::lane_count; ++lane)
      add_weight(side, lines_[k].column, lane,
                 -lines_[k].value * std::lerp(earlier.rows[k][lane], later.rows[k][lane], share));
  }
}

double LineMemory::longest_step(double time, double step) const {
  constexpr std::ptrdiff_t most_entries = 2;
  for (const mna::Coupling& line : lines_) {
    step = std::min(step, line.delay);
    const auto first = entry_at(time + line.delay);
    if (entries_.end() - first > most_entries)
      step = std::min(step, time + line.delay - first[most_entries].time);
  }
  return step;
}

}  // namespace hiss::solver
