// XSPICE's digital nodes. Such a node is 0, 1, or 0.5 while it is unknown. Where an analog element
// is connected too, the node is a voltage, and bridges stand between it and the gates.
#pragma once

#include "mna/elements/code_model.hpp"

namespace hiss::mna::logic {

/// A level as two truths. Both change alike, except that one leads on the way through "unknown".
struct Bit {
  Term is_one, may_be_one;
};

inline Bit inverse(const Bit& a) { return {is_not(a.may_be_one), is_not(a.is_one)}; }
inline Bit both(const Bit& a, const Bit& b) {
  return {both(a.is_one, b.is_one), both(a.may_be_one, b.may_be_one)};
}
inline Bit either(const Bit& a, const Bit& b) {
  return {either(a.is_one, b.is_one), either(a.may_be_one, b.may_be_one)};
}

Bit delayed(const Site& site, const Bit& bit, const Times& times);

/// 0 up to `low`, 1 from `high` on, and unknown in between.
Bit bit_of(const Term& voltage, double low, double high);

struct Levels {
  double low = 0, unknown = 0.5, high = 1;
  double rise = 1e-9, fall = 1e-9;
};
Term voltage_of(const Site& site, const Bit& bit, const Levels& levels);

/// An open port reads as 0.
Bit read(const CodeSite& at, const Port& port);

/// Of several drivers the strongest decides; equals that disagree make the node unknown.
namespace strength {
inline constexpr double strong = 1, resistive = 1e-4, floating = 1e-8, undriven = 1e-14;
}
void write(const CodeSite& at, const Port& port, const Bit& bit,
           const Term& strength = strength::strong);

}  // namespace hiss::mna::logic
