// The parameters of R, C and L.
#pragma once

#include "mna/parameter_table.hpp"

namespace hiss::mna {

struct PassiveModel {
  double value, tc1, tc2, tce, tnom, temp, dtemp, per_area, per_edge, width, length, narrow,
      shorten;
  double etch, thickness, permittivity, kf, af, ef, lf, wf, unused;
};

struct PassiveInstance {
  double tc1, tc2, tce, temp, dtemp, scale, width, length, ic, ac, rser, rpar, cpar, lser, rlshunt;
};

struct PassiveTables {
  using Model = PassiveModel;
  using Instance = PassiveInstance;

  static constexpr auto thermal_model = std::to_array<Row<Model>>({
      {&Model::tc1, {"tc1 tc1r", 0, "1/K", "linear temperature coefficient"}},
      {&Model::tc2, {"tc2 tc2r", 0, "1/K^2", "quadratic temperature coefficient"}},
      {&Model::tnom, {"tnom tref t_measured", unset, "C", "temperature of the parameters"}},
      {&Model::temp, {"t_abs", unset, "C", "temperature; at -273.15 there is no noise"}},
      {&Model::dtemp, {"t_rel_global", 0, "K", "rise above the circuit's temperature"}},
  });
  static constexpr auto geometry_model = std::to_array<Row<Model>>({
      {&Model::width, {"defw w", 10e-6, "m", "default width"}},
      {&Model::narrow, {"narrow dw", 0, "m", "loss of width"}},
      {&Model::shorten, {"short dlr", 0, "m", "loss of length"}},
  });
  static constexpr auto thermal_instance = std::to_array<Row<Instance>>({
      {&Instance::tc1, {"tc1 tc", unset, "1/K", "overrides the model's"}},
      {&Instance::tc2, {"tc2", unset, "1/K^2", "overrides the model's"}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
      {&Instance::scale, {"scale", 1, "", "factor on the value"}},
  });
  static constexpr auto geometry_instance = std::to_array<Row<Instance>>({
      {&Instance::width, {"w", unset, "m", "width", Range::positive}},
      {&Instance::length, {"l", unset, "m", "length", Range::positive}},
  });
  static constexpr auto parasitics = std::to_array<Row<Instance>>({
      {&Instance::ic, {"ic", unset, "V, A", "initial voltage or current, under uic"}},
      {&Instance::rser, {"rser", 0, "Ohm", "series resistance", Range::non_negative}},
      {&Instance::rpar, {"rpar", 0, "Ohm", "parallel resistance", Range::non_negative}},
      {&Instance::cpar, {"cpar", 0, "F", "parallel capacitance", Range::non_negative}},
  });
};

struct Resistor : PassiveTables {
  static constexpr std::string_view title = "Resistor (R)";
  static constexpr auto model_table =
      std::to_array<Row<Model>>({
          {&Model::value, {"r res", unset, "Ohm", "resistance, or a factor on the instance's"}},
          {&Model::per_area, {"rsh", unset, "Ohm", "sheet resistance"}},
          {&Model::length, {"defl l", 10e-6, "m", "default length"}},
          {&Model::tce, {"tce", 0, "%/K", "exponential temperature coefficient"}},
          {&Model::kf, {"kf", 0, "", "flicker coefficient", Range::non_negative}},
          {&Model::af, {"af", 1, "", "flicker exponent of the current"}},
          {&Model::ef, {"ef", 1, "", "flicker exponent of the frequency", Range::exponent}},
          {&Model::lf, {"lf", 1, "", "flicker exponent of the length"}},
          {&Model::wf, {"wf", 1, "", "flicker exponent of the width"}},
          {&Model::unused, {"noise isnoisy", 1, "", "unused: noisy= on the instance decides"}},
          {&Model::unused, {"sw_et", 0, "", "self-heating", Range::ignored}},
          {&Model::unused,
           {"p2 p3 q2 q3", 0, "", "a resistance's fall with the field, as ngspice does not",
            Range::ignored}},
      }) +
      thermal_model + geometry_model;
  static constexpr auto instance_table =
      thermal_instance + geometry_instance +
      std::to_array<Row<Instance>>({
          {&Instance::tce, {"tce", 0, "%/K", "overrides the model's"}},
          {&Instance::ac, {"ac", unset, "Ohm", "for .ac only; unused"}},
      });
};

struct Capacitor : PassiveTables {
  static constexpr std::string_view title = "Capacitor (C)";
  static constexpr auto model_table =
      std::to_array<Row<Model>>({
          {&Model::value, {"cap c", unset, "F", "capacitance, or a factor on the instance's"}},
          {&Model::per_area, {"cj cox", unset, "F/m^2", "capacitance per area"}},
          {&Model::per_edge, {"cjsw capsw", 0, "F/m", "capacitance per length of edge"}},
          {&Model::length, {"defl l", 0, "m", "default length"}},
          {&Model::etch, {"del", 0, "m", "loss at each edge, in place of narrow and short"}},
          {&Model::thickness, {"thick", unset, "m", "dielectric's thickness", Range::positive}},
          {&Model::permittivity, {"di", 3.9, "", "dielectric's relative permittivity"}},
      }) +
      thermal_model + geometry_model;
  static constexpr auto instance_table =
      thermal_instance + geometry_instance + parasitics +
      std::to_array<Row<Instance>>(
          {{&Instance::lser, {"lser", 0, "H", "series inductance", Range::non_negative}},
           {&Instance::rlshunt,
            {"rlshunt", 0, "Ohm", "resistance across that", Range::non_negative}}});
};

struct Inductor : PassiveTables {
  static constexpr std::string_view title = "Inductor (L)";
  static constexpr auto model_table =
      std::to_array<Row<Model>>(
          {{&Model::value, {"ind l", unset, "H", "inductance, or a factor on the instance's"}}}) +
      thermal_model;
  static constexpr auto instance_table = thermal_instance + parasitics;
};

}  // namespace hiss::mna
