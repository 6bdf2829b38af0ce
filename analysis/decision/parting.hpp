// Follows two lanes that start close together and end far apart, to find a quantity that is still
// linear in what tells them apart. Regeneration has by then made that the only mode that counts.
#pragma once

#include "analysis/setup/problem.hpp"
#include "solver/adjoint/functional.hpp"
#include "solver/stepping/jumps.hpp"

namespace hiss::analysis {

class Parting {
 public:
  Parting(const Problem& problem, int first_lane, int second_lane);

  void record(const Stepper& stepper);

  /// The quantity, and how much greater it is in the second lane; 0 if the lanes do not part. An
  /// ideal comparator that has them on either side of its level at `reading_time` decides only
  /// then.
  [[nodiscard]] std::pair<solver::Functional, double> just_before(double reading_time) const;

 private:
  /// Of an ideal jump in which the lanes differ.
  struct Argument {
    std::vector<solver::Jumps::Slope> slopes;
    double gap = 0;
  };
  struct Gap {
    double time = 0;
    int unknown = 0;  ///< the voltage that differs most
    double size = 0;
    Argument fresh;       ///< of a jump that has just come to differ, a step earlier
    Argument straddling;  ///< of one whose level lies closely between the lanes
  };

  void read_jumps(const LaneVector& x, Gap& gap);
  [[nodiscard]] std::pair<solver::Functional, double> sample_of(const Argument& argument,
                                                                double time) const;

  const Problem& problem_;
  int first_, second_;
  solver::Jumps jumps_;
  solver::Jumps::Reading last_;
  std::vector<Gap> gaps_;
};

}  // namespace hiss::analysis
