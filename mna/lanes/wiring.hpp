// Where the outputs of devices and expressions go. The kernels meet the outputs in a fixed order,
// so the wiring is one list that is read front to back; only this file knows how it is packed.
#pragma once

#include <span>
#include <vector>

#include "mna/pair.hpp"

namespace hiss::mna {

/// The slot of a result that nothing needs.
inline constexpr int no_slot = -1;

/// Where the slope of one row by one column goes.
struct SlopeSlots {
  int jacobian = no_slot;
  int capacitance = no_slot;  ///< of a charge only
};

class Wiring {
 public:
  /// The unknowns that a device reads.
  void add_terminals(std::span<const int> unknowns) {
    words_.insert(words_.end(), unknowns.begin(), unknowns.end());
  }
  /// The rows of a current or a charge; row 0 is not wanted. Its slopes follow: for each column,
  /// that of the first row and that of the second.
  void add_rows(Pair rows) { words_.insert(words_.end(), {rows.plus, rows.minus}); }
  void add_slope(bool is_charge, SlopeSlots slots) {
    words_.push_back(slots.jacobian);
    if (is_charge) words_.push_back(slots.capacitance);
  }
  /// The slot of a noise source among the intensities.
  void add_intensity(int slot) { words_.push_back(slot); }

  /// Gives back what was added, in the same order.
  class Reader {
   public:
    [[gnu::always_inline]] explicit Reader(const Wiring& wiring) : next_(wiring.words_.data()) {}

    [[gnu::always_inline]] const int* terminals(int count) { return (next_ += count) - count; }
    [[gnu::always_inline]] Pair rows() {
      next_ += 2;
      return {next_[-2], next_[-1]};
    }
    [[gnu::always_inline]] SlopeSlots slope(bool is_charge) {
      const int jacobian = *next_++;
      return {jacobian, is_charge ? *next_++ : no_slot};
    }
    [[gnu::always_inline]] int intensity() { return *next_++; }

   private:
    const int* next_;
  };

 private:
  std::vector<int> words_;
};

}  // namespace hiss::mna
