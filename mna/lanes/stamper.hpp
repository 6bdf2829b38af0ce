// Adds the outputs of a device or an expression where its wiring says. Only for *_kernels.cpp.
#pragma once

#include "mna/lanes/assembly_kernels.hpp"

namespace hiss::mna {

template <class Vector>
class Stamper {
 public:
  Stamper(const Load& load, const Wiring& wiring, int first_lane)
      : load_(load), wiring_(wiring), first_(first_lane) {}

  Wiring::Reader& wiring() { return wiring_; }

  void value(bool is_charge, const Vector& value) {
    Lanes* rows = is_charge ? load_.charge : load_.current;
    const auto [plus, minus] = wiring_.rows();
    if (plus != 0) value.add_to(rows[plus], first_);
    if (minus != 0) value.subtract_from(rows[minus], first_);
  }

  void slope(bool is_charge, const Vector& slope) {
    entry(is_charge, slope);
    entry(is_charge, -slope);
  }

 private:
  void entry(bool is_charge, const Vector& slope) {
    const auto [slot, capacitance_slot] = wiring_.slope(is_charge);
    if (slot < 0 || load_.jacobian == nullptr) return;
    (is_charge ? slope * load_.charge_factor : slope).add_to(load_.jacobian[slot], first_);
    if (is_charge) slope.add_to(load_.capacitance[capacitance_slot], first_);
  }

  const Load load_;  // a copy, so that stores cannot be taken to change it
  Wiring::Reader wiring_;
  int first_;
};

}  // namespace hiss::mna
