// The bound on the time and the stack that the expressions of a deck can take.
#pragma once

#include "netlist/diagnostics.hpp"

namespace hiss::netlist {

/// Counts the work of evaluation against the limits; going past one throws a Fault.
class Budget {
 public:
  void start_card() { of_card_ = 0; }
  void spend(double operations, Position where);
  [[nodiscard]] bool is_exhausted() const;

  /// One level of recursion, for as long as it lives.
  class Level {
   public:
    Level(Budget& budget, Position where);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --budget_.depth_; }

   private:
    Budget& budget_;
  };

 private:
  double of_card_ = 0;
  double of_deck_ = 0;
  int depth_ = 0;
};

}  // namespace hiss::netlist
