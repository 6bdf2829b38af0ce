// The constant matrices of a circuit, term by term.
#pragma once

#include <array>
#include <functional>

#include "mna/equations.hpp"

namespace hiss::mna {

enum class LinearTerms {
  conductance,
  capacitance,
  at_dc,      ///< what the operating point adds: aids, and lines without their delay
  shunts,     ///< 1 S from each node to ground
  lags,       ///< the output voltage of each dependent source, in its own row
  pins,       ///< 1 S at each unknown that .ic holds
  guesses,    ///< 1 S at each unknown of .nodeset
  stand_ins,  ///< 1 at each node that only semiconductors, or very large resistances, hold
};
inline constexpr std::array all_linear_terms{LinearTerms::conductance, LinearTerms::capacitance,
                                             LinearTerms::at_dc,       LinearTerms::shunts,
                                             LinearTerms::lags,        LinearTerms::pins,
                                             LinearTerms::guesses,     LinearTerms::stand_ins};

/// `is_free` is false for an unknown that Newton's method never moves.
void for_each_term(LinearTerms terms, const Equations& equations,
                   const std::function<bool(int)>& is_free,
                   const std::function<void(Pair row, Pair column, double value)>& add);

}  // namespace hiss::mna
