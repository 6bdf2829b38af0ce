// Kull's quasi-saturation: the lightly doped layer between a bipolar transistor's collector
// junction and its contact, which injected carriers make more conductive.
//
//   I = (V + Vt (K0 - Kw - ln((1 + K0) / (1 + Kw)))) / (rco (1 + |V| / vo))
//
// K = sqrt(1 + gamma exp(v / Vt)), for v from the base to either end of the layer.
#pragma once

#include "mna/devices/bipolar_parameters.hpp"

namespace hiss::mna::devices {

template <class T>
struct Epilayer {
  Exponential<T> injection;  ///< gamma exp(v / Vt)
  T conductance, inverse_vo, charge_factor;

  /// K.
  template <class V>
  [[nodiscard]] V enrichment(const V& from_base) const {
    return sqrt(1.0 + injection.flow(from_base));
  }

  /// Gives `out` the layer's current, noise and charges. `inner` and `outer` are the branches from
  /// the base to the junction's end and to the contact's; their voltages are those of an npn.
  template <class I, class O, class Output>
  void evaluate(Pair inner, const I& at_inner, Pair outer, const O& at_outer, const T& polarity,
                const T& temperature, Output& out) const {
    const I near = enrichment(at_inner);
    const O far = enrichment(at_outer);
    const auto drop = at_inner - at_outer;
    const auto diffusion = (near - far - log((1.0 + near) / (1.0 + far))) / injection.inverse_scale;
    const auto drift = conductance / (1.0 + abs(drop) * inverse_vo);
    const Pair layer{outer.minus, inner.minus};
    out.current(layer, (drop + diffusion) * drift * polarity);
    // At rest, dI/dV = (1 + K) / (2 rco).
    const T mean = drift.value * (0.5 + 0.25 * (near.value + far.value));
    out.noise(layer, noise::Kind::thermal, noise::thermal_density(temperature, mean));
    if (!in_use(charge_factor)) return;
    out.charge(inner, (near - 1.0) * (charge_factor * polarity));
    out.charge(outer, (far - 1.0) * (charge_factor * polarity));
  }
};

inline Epilayer<double> epilayer_of(const BipolarModel& m, bool is_npn, double area,
                                    const Temperature& temperature) {
  const Temperature own{m.quasimod == 1 ? temperature.actual : temperature.nominal,
                        temperature.nominal};
  const double rco = m.rco * std::pow(own.ratio(), given_or(m.cn, is_npn ? 2.42 : 2.2));
  const double vo = m.vo * std::pow(own.ratio(), given_or(m.d, is_npn ? 0.87 : 0.52));
  return {{m.gamma * exp(saturation_growth(m.vg, 3, own)), 1 / temperature.thermal_voltage()},
          area * inverse_or_zero(rco),
          1 / vo,
          area * m.qco};
}

}  // namespace hiss::mna::devices
