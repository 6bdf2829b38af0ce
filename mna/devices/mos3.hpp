// MOS level 3 (Liu's semi-empirical model): Id = beta (Vgs - Vth - (1 + Fb) Vds/2) Vds, with a
// mobility that falls with both fields.
#pragma once

#include "mna/devices/weak_inversion.hpp"

namespace hiss::mna::devices {

struct Level3 {
  static constexpr std::string_view title = "MOS transistor, level 3 (M)";
  static constexpr int level = 3;
  static constexpr double curvature = 15;
  static constexpr auto table =
      std::to_array<Row<MosModel>>({
          {&MosModel::theta, {"theta", 0, "1/V", "fall of the mobility with Vgs"}},
          {&MosModel::eta, {"eta", 0, "", "static feedback"}},
          {&MosModel::kappa, {"kappa", 0.2, "", "saturation field factor", Range::non_negative}},
          {&MosModel::xl, {"xl", 0, "m", "added to the length"}},
          {&MosModel::xw, {"xw", 0, "m", "added to the width"}},
          {&MosModel::wd, {"wd", 0, "m", "lateral diffusion into the width"}},
          {&MosModel::delvto, {"delvto delvt0", 0, "V", "added to the threshold"}},
      }) +
      short_channel_table;

  template <class T>
  struct Constants {
    T beta, built_in, gamma, phi, narrowing, feedback, theta, thermal_voltage, kappa;
    T junction_share;      ///< xj / L
    T depth_per_junction;  ///< xd / xj
    T overlap;             ///< ld / xj
    T states;              ///< q nfs / Cox
    T velocity_voltage;    ///< vmax L / mobility
    T depth_squared;       ///< (xd / L)^2
  };

  static Constants<double> set_up(const MosModel& m, const MosProcess& p) {
    const double depth = p.depletion_depth / p.length;
    return {p.beta,
            p.built_in,
            p.gamma,
            p.phi,
            std::numbers::pi / 2 * m.delta * silicon_permittivity / (p.oxide * p.width),
            m.eta * 8.15e-22 / (p.oxide * p.length * p.length * p.length),
            m.theta,
            p.temperature.thermal_voltage(),
            m.kappa,
            depth != 0 ? m.xj / p.length : 0,
            p.depletion_depth * inverse_or_zero(m.xj),
            m.ld * inverse_or_zero(m.xj),
            noise::elementary_charge * m.nfs * 1e4 / p.oxide,
            m.vmax * p.length / p.mobility,
            depth * depth};
  }

  /// The share of the depletion charge that the gate holds (Dang's trapezoid).
  template <class T, class B>
  static B short_channel_factor(const Constants<T>& c, const B& root) {
    const auto flat = root * c.depth_per_junction;
    const auto curved = 0.0631353 + flat * (0.8013292 - 0.01110777 * flat);
    const auto ratio = flat / (1.0 + flat);
    return 1.0 - ((curved + c.overlap) * sqrt(1.0 - ratio * ratio) - c.overlap) * c.junction_share;
  }

  /// The channel's length over L. `limit` is the voltage at which the drift velocity halves.
  template <class T, class D>
  static Biased<T> shortening(const Constants<T>& c, const D& vds, const Biased<T>& saturation,
                              const Biased<T>& limit) {
    const auto beyond = max(vds - saturation, 0.0);
    const auto knee = max(saturation, 1e-9);
    const T spread = c.kappa * c.depth_squared;
    Biased<T> lost;
    if (in_use(c.velocity_voltage)) {
      const auto offset = limit * (limit + knee) / knee * (0.5 * spread);
      lost = beyond * spread / (sqrt(offset * offset + beyond * spread + 1e-60) + offset);
    } else {
      const auto ratio = min(vds, knee) / knee;
      const auto square = ratio * ratio;
      lost = sqrt((beyond + 0.125 * knee) * spread + 1e-60) * square * square;
    }
    return select(lost.value > 0.5, 0.25 / max(lost, 0.5), 1.0 - lost);
  }

  template <class T, class G, class D, class B>
  static Channel<T> evaluate(const Constants<T>& c, const G& vgs, const D& vds, const B& vbs) {
    const auto root = depletion_root(vbs, c.phi);
    const auto gamma = short_channel_factor(c, root) * c.gamma;
    const auto body_factor = 1.0 + c.narrowing + 0.25 * gamma / root;
    const auto bulk_charge = (gamma + root * c.narrowing) * root;
    const auto threshold = c.built_in - vds * c.feedback + bulk_charge;

    Biased<T> swing = T(0.0);
    if (in_use(c.states))
      swing = (1.0 + c.states + 0.5 * bulk_charge / (root * root)) * c.thermal_voltage;
    const auto overdrive = vgs - threshold - swing;
    const auto drive = max(overdrive, 0.0) + swing;
    const auto slowing = 1.0 + drive * c.theta;
    const auto limit = slowing * c.velocity_voltage;

    auto saturation = drive / body_factor;
    if (in_use(c.velocity_voltage))
      saturation = saturation + limit - sqrt(saturation * saturation + limit * limit);
    const auto used = min(vds, saturation);
    auto divisor = slowing;
    if (in_use(c.velocity_voltage)) divisor = divisor * (1.0 + used / limit);
    if (in_use(c.depth_squared)) divisor = divisor * shortening(c, vds, saturation, limit);

    Channel<T> channel{(drive - 0.5 * body_factor * used) * used * c.beta / divisor, overdrive,
                       saturation, c.beta * drive.value / slowing.value,
                       openness_of(vds.value, saturation.value)};
    if (in_use(c.states)) weaken(channel, swing, c.thermal_voltage);
    return channel;
  }
};

using Mos3 = Mos<Level3>;

}  // namespace hiss::mna::devices
