#include "mna/lanes/linear_terms.hpp"

namespace hiss::mna {

void for_each_term(LinearTerms terms, const Equations& equations,
                   const std::function<bool(int)>& is_free,
                   const std::function<void(Pair row, Pair column, double value)>& add) {
  using Kind = Coupling::Kind;
  const auto couplings = [&](Kind first, Kind second) {
    for (const Coupling& term : equations.couplings) {
      if (term.kind == first || term.kind == second) add(term.row, term.column, term.value);
    }
  };
  const auto diagonal = [&](const auto& includes) {
    for (int k = 0; k < equations.size(); ++k) {
      if (is_free(k) && includes(k)) add({k, 0}, {k, 0}, 1.0);
    }
  };
  const auto presets = [&](const std::vector<Preset>& list) {
    std::vector<bool> is_preset(equations.size(), false);
    for (const Preset& preset : list) is_preset[preset.unknown] = true;
    diagonal([&](int unknown) { return is_preset[unknown]; });
  };

  switch (terms) {
    case LinearTerms::conductance: return couplings(Kind::conductance, Kind::incidence);
    case LinearTerms::capacitance: return couplings(Kind::charge, Kind::charge);
    case LinearTerms::at_dc: return couplings(Kind::dc_aid, Kind::delayed);
    case LinearTerms::pins: return presets(equations.pinned);
    case LinearTerms::guesses: return presets(equations.guesses);
    case LinearTerms::shunts:
      return diagonal([&](int k) { return equations.unknowns[k].kind == Unknown::Kind::voltage; });
    case LinearTerms::lags:
      for (const Edge& edge : equations.edges) {
        const char letter = equations.element(edge.element).letter;
        if (edge.current != 0 && (letter == 'b' || letter == 'e' || letter == 'h'))
          add({edge.current, 0}, edge.nodes, 1.0);
      }
  }
}

}  // namespace hiss::mna
