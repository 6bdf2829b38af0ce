// Finds the nearest point at which the noise tips a condition. Along a direction, lanes find where
// it tips; there, an adjoint run gives the normal of that boundary; and the direction turns towards
// the normal until they agree. This is the iteration of Hasofer, Lind, Rackwitz and Fiessler, kept
// on the boundary so that it also serves where the condition's margin saturates.
#pragma once

#include "analysis/decision/decision.hpp"
#include "analysis/rare/direction.hpp"
#include "analysis/resolution/resolver.hpp"

namespace hiss::analysis {

/// No way is sought beyond so many standard deviations.
inline constexpr double farthest_way = 30;

class Descent {
 public:
  Descent(const Problem& problem, Resolver& resolver, const Decision& decision,
          solver::Interrupt interrupt);

  [[nodiscard]] const noise::NoisePlan& plan() const { return plan_; }

  /// In which the functionals rise, along that path. Those that no noise moves have none.
  [[nodiscard]] std::vector<std::optional<Direction>> directions_of(
      const Guide& guide, std::span<const solver::Functional> functionals) const;

  /// Where the noise-free run tips when the noise is shifted along each, to within `width`.
  /// Distances up to `reach` are tried, `tries` at first.
  [[nodiscard]] std::vector<std::optional<Bracket>> tips_along(
      std::span<const noise::Loading* const> shifts, double reach, int tries, double width);
  [[nodiscard]] std::optional<Verge> verge_along(const noise::Loading& shift, Bracket bracket);

  /// The normal of the boundary where a shift of up to `reach` meets it.
  [[nodiscard]] std::optional<Direction> normal_along(const noise::Loading& shift, double reach);

  /// The way that a direction leads to. It stops early at one that `is_known`.
  [[nodiscard]] std::optional<Way> descend(Direction direction,
                                           const std::function<bool(const Way&)>& is_known);

  /// The block that has no noise but these shifts. It is valid until the next such call.
  [[nodiscard]] BlockSetup shifted_setup(std::span<const noise::Loading* const> shifts,
                                         std::span<const Push> pushes);

 private:
  [[nodiscard]] Pusher pusher_for(std::span<const noise::Loading* const> shifts);
  [[nodiscard]] std::optional<Bracket> tip_along(const noise::Loading& shift, double reach);
  [[nodiscard]] std::optional<Direction> normal_at(const Verge& verge) const;

  const Problem& problem_;
  Resolver& resolver_;
  const Decision& decision_;
  solver::Interrupt interrupt_;
  noise::NoisePlan plan_;
  noise::Steering steering_{.spread = 0};
};

}  // namespace hiss::analysis
