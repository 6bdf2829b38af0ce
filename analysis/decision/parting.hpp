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

  /// The quantity, and how much greater it is in the second lane; 0 if the lanes do not part.
  [[nodiscard]] std::pair<solver::Functional, double> just_before() const;

 private:
  struct Gap {
    double time = 0;
    int unknown = 0;  ///< the voltage that differs most
    double size = 0;
    /// If the lanes have just come to differ in an ideal jump: its argument, a step earlier.
    std::vector<solver::Jumps::Slope> argument;
    double argument_size = 0;
  };

  const Problem& problem_;
  int first_, second_;
  solver::Jumps jumps_;
  solver::Jumps::Reading last_;
  std::vector<Gap> gaps_;
};

}  // namespace hiss::analysis
