// An expression as a term of the equations, with exact derivatives and its noise split off.
#pragma once

#include "mna/site.hpp"

namespace hiss::mna {

struct Law {
  Pair row;
  netlist::Expression expression;
  bool is_charge = false;
  noise::Kind white_kind = noise::Kind::behavioural;  ///< what its white noise counts as
};

/// Each ddt and idt in the expression gets an unknown and a row of its own.
void add_behaviour(const Site& site, const Law& law);

/// A new unknown that equals the expression.
Pair add_value(const Site& site, const netlist::Expression& value);

/// The factor on an integral's row. A conductance holds its start, and that must outweigh any rate.
inline constexpr double integral_weight = 0x1p-30;

/// A leaf for a new unknown that starts at `start`, and changes at the rate.
netlist::Expression add_integral(const Site& site, const netlist::Expression& rate, double start);

/// x[plus] - x[minus] as a leaf for `add_behaviour`, also where these are no nodes of the netlist.
netlist::Expression leaf_of(Pair pair);

}  // namespace hiss::mna
