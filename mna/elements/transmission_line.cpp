// The lossless line by its characteristics: v1 - Z i1 = (v2 + Z i2)(t - td), and the reverse.
#include "mna/elements/elements.hpp"

namespace hiss::mna {
namespace {

struct TransmissionLine {
  struct Model {};
  struct Instance {
    double impedance, delay, frequency, wavelengths, ic;
  };
  static constexpr std::string_view title = "Lossless line (T)";
  static constexpr std::array<Row<Model>, 0> model_table{};
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::impedance, {"z0 zo", unset, "Ohm", "impedance", Range::positive}},
      {&Instance::delay, {"td", unset, "s", "delay", Range::positive}},
      {&Instance::frequency,
       {"f", unset, "Hz", "frequency of nl, in place of td", Range::positive}},
      {&Instance::wavelengths, {"nl", 0.25, "", "length in wavelengths", Range::positive}},
      {&Instance::ic, {"ic ic2 ic3 ic4", unset, "", "ignored, with a warning under uic"}},
  });
};

}  // namespace

void add_transmission_line(const Site& site) {
  const auto card = site.instance_card<TransmissionLine>();
  const double delay = given_or(card.delay, card.wavelengths / card.frequency);
  if (!given(card.impedance) || !given(delay)) return site.error("a line needs z0=, and td= or f=");
  site.ignore_initial_condition(card.ic);

  const double impedance = card.impedance / site.multiplicity();
  const std::array<Pair, 2> ports{site.nodes(), Pair{site.node(2), site.node(3)}};
  const std::array<Pair, 2> currents{Pair{site.add_unknown("1", Unknown::Kind::source_current), 0},
                                     Pair{site.add_unknown("2", Unknown::Kind::source_current), 0}};
  for (const int near : {0, 1}) {
    const int far = 1 - near;
    site.add_branch(ports[near], currents[near].plus, Edge::Kind::resistive);
    site.couple(Coupling::Kind::conductance, currents[near], currents[near], -impedance);
    site.couple(Coupling::Kind::delayed, currents[near], ports[far], -1, delay);
    site.couple(Coupling::Kind::delayed, currents[near], currents[far], -impedance, delay);
  }
}

ParameterPage transmission_line_page() { return page_of<TransmissionLine>(); }

}  // namespace hiss::mna
