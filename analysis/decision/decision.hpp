// Where a condition tips when something pushes the noise-free run, and its linear part there.
#pragma once

#include <functional>
#include <optional>

#include "analysis/resolution/guide.hpp"
#include "results/analyses/margins.hpp"
#include "solver/adjoint/functional.hpp"

namespace hiss::analysis {

/// A push of some amount in one of several directions.
struct Push {
  std::size_t direction = 0;
  double amount = 0;
};

/// Gives the block whose lanes have these sixteen pushes.
using Pusher = std::function<BlockSetup(std::span<const Push>)>;

/// The condition is as usual at the first amount, and has tipped at the second.
struct Bracket {
  double before = 0, past = 0;

  [[nodiscard]] double width() const { return past - before; }
  [[nodiscard]] double middle() const { return (before + past) / 2; }
};

/// A path on which the condition is about to tip.
struct Verge {
  Guide guide;
  /// Small changes tip the condition as they move this. It is one of its margins if that moves
  /// smoothly; else, as in a latch, a voltage just before the paths on either side part.
  solver::Functional functional;
  double slope = 0;  ///< of the functional, by the amount
  bool is_margin = false;

  /// The last that the functional reads.
  [[nodiscard]] double time() const;
};

class Decision {
 public:
  /// Of the measure with that number, which must yield truth. `usual` is its value without a push.
  Decision(const Problem& problem, const Course& course, std::size_t measure, bool usual,
           solver::Interrupt interrupt);

  [[nodiscard]] const results::Margins& margins() const { return margins_; }

  /// In each lane 1 if the condition has tipped, 0 if not, and NaN if it has no value or the path
  /// has failed. Runs on any thread.
  [[nodiscard]] Lanes tipped(const BlockSetup& setup) const;

  /// For each direction, around the first of the ascending amounts that tips it.
  [[nodiscard]] std::vector<std::optional<Bracket>> first_tips(
      const Pusher& pusher, std::size_t directions, std::span<const double> amounts) const;
  /// Until each is no wider than `width`. They are by direction.
  void narrow(const Pusher& pusher, std::span<std::optional<Bracket>> brackets, double width) const;

  /// Nothing if the condition does not tip near the bracket after all.
  [[nodiscard]] std::optional<Verge> verge(const Pusher& pusher, std::size_t direction,
                                           Bracket bracket) const;

 private:
  [[nodiscard]] Lanes tipped_in(const BlockRecord& record) const;
  [[nodiscard]] std::vector<bool> tipped_by(const Pusher& pusher,
                                            std::span<const Push> pushes) const;
  /// The last time at which the condition reads that path.
  [[nodiscard]] double reading_time(const Guide& guide) const;
  bool take_margin(const BlockRecord& record, Verge& verge) const;

  const Problem& problem_;
  Problem without_rows_;
  Course course_;
  std::vector<double> times_;
  std::size_t measure_;
  bool usual_;
  solver::Interrupt interrupt_;
  results::Margins margins_;
};

}  // namespace hiss::analysis
