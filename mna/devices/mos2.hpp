// MOS level 2 (Grove and Frohman, as Vladimirescu and Liu extended it for SPICE 2):
// Id = beta ((Vgs - Vbin - eta Vds/2) Vds - 2/3 gamma ((phi + Vdb)^1.5 - (phi + Vsb)^1.5)).
#pragma once

#include "mna/devices/weak_inversion.hpp"

namespace hiss::mna::devices {

struct Level2 {
  static constexpr std::string_view title = "MOS transistor, level 2 (M)";
  static constexpr int level = 2;
  static constexpr double curvature = 15;
  static constexpr auto table =
      std::to_array<Row<MosModel>>({
          {&MosModel::lambda,
           {"lambda", 0, "1/V", "channel-length modulation; 0 derives it from nsub"}},
          {&MosModel::ucrit,
           {"ucrit", 1e4, "V/cm", "field at which the mobility falls", Range::positive}},
          {&MosModel::uexp, {"uexp", 0, "", "exponent of that fall"}},
          {&MosModel::utra, {"utra", 0, "", "unused, as in SPICE"}},
          {&MosModel::neff, {"neff", 1, "", "total channel charge coefficient", Range::positive}},
      }) +
      short_channel_table;

  template <class T>
  struct Constants {
    T beta, built_in, gamma, phi, narrowing, thermal_voltage;
    T junction_share;      ///< xj / 2L
    T depth_per_junction;  ///< 2 xd / xj
    T states;              ///< q nfs / Cox
    T critical_voltage, uexp;
    T velocity_voltage;  ///< vmax L / mobility
    T lambda;
    T depth;  ///< xd / L where the doping gives the length modulation, else 0
    T inverse_root_neff;
    T punch_through;  ///< the depletion width at rest, over L
  };

  static Constants<double> set_up(const MosModel& m, const MosProcess& p) {
    return {p.beta,
            p.built_in,
            p.gamma,
            p.phi,
            std::numbers::pi / 4 * m.delta * silicon_permittivity / (p.oxide * p.width),
            p.temperature.thermal_voltage(),
            m.xj / (2 * p.length),
            2 * p.depletion_depth * inverse_or_zero(m.xj),
            noise::elementary_charge * m.nfs * 1e4 / p.oxide,
            m.ucrit * 100 * silicon_permittivity / p.oxide,
            m.uexp,
            m.vmax * p.length / (m.uo * 1e-4),
            m.lambda,
            m.lambda > 0 ? 0 : p.depletion_depth / p.length,
            1 / sqrt(m.neff),
            (m.nsub == 0 ? 0.25e-6 : p.depletion_depth * sqrt(potential_at(m.pb, p.temperature))) /
                p.length};
  }

  /// The drain voltage at which the carriers reach vmax (Baum and Beneking), or pinch-off without
  /// it. `drive` and `gamma` are divided by eta; `limit` is vmax L / mobility.
  template <class T>
  static Biased<T> saturation_of(const Constants<T>& c, const Biased<T>& drive,
                                 const Biased<T>& gamma, const Biased<T>& surface,
                                 const Biased<T>& at_source, const Biased<T>& limit) {
    const auto reach = max(drive + surface, 1e-12);
    if (!in_use(c.velocity_voltage)) {
      return max(drive + gamma * (0.5 * gamma - sqrt(0.25 * gamma * gamma + reach)), 0.0);
    }
    // The current less vmax times the charge at the drain is concave in Vds, so Newton's method
    // climbs to its root from 0. The last step carries the derivatives.
    const auto step = [](const T& v, const auto& d, const auto& g, const auto& s, const auto& r,
                         const auto& x) {
      const auto root = sqrt(s + v);
      const auto charge = d - v - g * root;
      const auto excess =
          (d - 0.5 * v) * v - (2.0 / 3.0) * g * ((s + v) * root - r * r * r) - x * charge;
      const T slope = value_of(charge) + value_of(x) * (1.0 + 0.5 * value_of(g) / value_of(root));
      return max(v - excess / max(slope, 1e-9), 0.0);
    };
    const auto bounded = max(surface, 1e-3);
    T estimate = 0.0;
    for (int k = 0; k < 7; ++k)
      estimate =
          step(estimate, drive.value, gamma.value, bounded.value, at_source.value, limit.value);
    return step(estimate, drive, gamma, bounded, at_source, limit);
  }

  /// The channel's length over L.
  template <class T>
  static Biased<T> shortening(const Constants<T>& c, const Biased<T>& vds,
                              const Biased<T>& saturation, const Biased<T>& limit) {
    Biased<T> lost = vds * c.lambda;
    if (in_use(c.depth) && in_use(c.velocity_voltage)) {
      const T depth = c.depth * c.inverse_root_neff;
      const auto offset = limit * (0.5 * depth);
      lost = lost + (sqrt(offset * offset + max(vds - saturation, 0.0) + 1e-30) - offset) * depth;
    } else if (in_use(c.depth)) {
      const auto quarter = 0.25 * (vds - saturation);
      lost = lost + sqrt(quarter + sqrt(1.0 + quarter * quarter)) * c.depth;
    }
    const auto left = 1.0 - lost;
    const auto punched =
        c.punch_through * c.punch_through / max(2.0 * c.punch_through - left, c.punch_through);
    return select(left.value < c.punch_through, punched, left);
  }

  template <class T>
  static Channel<T> evaluate_biased(const Constants<T>& c, const Biased<T>& vgs,
                                    const Biased<T>& vds, const Biased<T>& vbs) {
    const T eta = 1.0 + c.narrowing;
    const auto surface = c.phi - vbs;
    const auto at_source = depletion_root(vbs, c.phi);
    const auto at_drain = depletion_root(vbs - vds, c.phi);
    // Charge sharing with the two junctions weakens the body effect.
    const auto source_spread = sqrt(1.0 + at_source * c.depth_per_junction);
    const auto drain_spread = sqrt(1.0 + at_drain * c.depth_per_junction);
    const auto gamma = (1.0 - (source_spread + drain_spread - 2.0) * c.junction_share) * c.gamma;
    const auto built_in = c.built_in + surface * c.narrowing;

    auto turn_on = built_in + gamma * at_source;
    Biased<T> swing = T(1.0);
    if (in_use(c.states)) {
      const auto root_slope = [&](const Biased<T>& root) {
        return 0.5 * min(1.0 / root, root * root / (c.phi * sqrt(c.phi)));
      };
      const auto sharing =
          (root_slope(at_source) / source_spread + root_slope(at_drain) / drain_spread) *
          (0.5 * c.gamma * c.junction_share * c.depth_per_junction);
      swing = (eta + c.states + gamma * root_slope(at_source) - sharing * at_source) *
              c.thermal_voltage;
      turn_on = turn_on + swing;
    }
    const auto overdrive = vgs - turn_on;
    const auto drive = max(vgs, turn_on) - built_in;

    Biased<T> mobility = T(1.0);
    if (in_use(c.uexp)) mobility = power(max(overdrive / c.critical_voltage, 1.0), -c.uexp);
    const auto limit = c.velocity_voltage / mobility;
    const auto saturation =
        saturation_of(c, drive / eta, max(gamma, 0.0) / eta, surface, at_source, limit);
    const auto beta = mobility * c.beta / shortening(c, vds, saturation, limit);

    const auto used = min(vds, saturation);
    const auto at_end = depletion_root(vbs - used, c.phi);
    const auto body = at_end * at_end * at_end - at_source * at_source * at_source;
    Channel<T> channel{beta * ((drive - used * (0.5 * eta)) * used - (2.0 / 3.0) * gamma * body),
                       overdrive, saturation,
                       beta.value * max(drive.value - gamma.value * at_source.value, 0.0),
                       openness_of(vds.value, saturation.value)};
    if (in_use(c.states)) {
      weaken(channel, swing, c.thermal_voltage);
    } else {
      channel.current = select(overdrive.value > 0.0, channel.current, 0.0);
    }
    return channel;
  }

  template <class T, class G, class D, class B>
  static Channel<T> evaluate(const Constants<T>& c, const G& vgs, const D& vds, const B& vbs) {
    return evaluate_biased<T>(c, vgs, vds, vbs);
  }
};

using Mos2 = Mos<Level2>;

}  // namespace hiss::mna::devices
