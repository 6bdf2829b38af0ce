// MOS level 1 (Shichman and Hodges): Id = beta (Vgs - Vt - Vds/2) Vds (1 + lambda Vds).
#pragma once

#include "mna/devices/mos.hpp"

namespace hiss::mna::devices {

struct Level1 {
  static constexpr std::string_view title = "MOS transistor, level 1 (M)";
  static constexpr int level = 1;
  static constexpr double curvature = 2;
  static constexpr auto table = std::to_array<Row<MosModel>>(
      {{&MosModel::lambda, {"lambda", 0, "1/V", "channel-length modulation"}}});

  template <class T>
  struct Constants {
    T beta, lambda, built_in, gamma, phi;
  };

  static Constants<double> set_up(const MosModel& m, const MosProcess& p) {
    return {p.beta, m.lambda, p.built_in, p.gamma, p.phi};
  }

  template <class T, class G, class D, class B>
  static Channel<T> evaluate(const Constants<T>& c, const G& vgs, const D& vds, const B& vbs) {
    // sqrt(phi - vbs), continued by its tangent under forward bias.
    const T root = sqrt(c.phi - min(vbs.value, 0.0));
    const T slope = -0.5 / root;
    const auto body = max(chain(root + slope * max(vbs.value, 0.0), vbs, slope), 0.0);

    const auto overdrive = vgs - (c.built_in + body * c.gamma);
    const auto saturation = max(overdrive, 0.0);
    const auto used = min(vds, saturation);
    return {(saturation - 0.5 * used) * used * (c.beta + vds * (c.beta * c.lambda)), overdrive,
            saturation, c.beta * saturation.value, openness_of(vds.value, saturation.value)};
  }
};

using Mos1 = Mos<Level1>;

}  // namespace hiss::mna::devices
