// Compiles modules that are given as text, and evaluates them with the interpreter.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "compiler/module.hpp"

namespace hiss::compiler::testing {

using Files = std::map<std::string, std::string>;
using Values = std::map<std::string, double>;

/// It reads test.va. The module's own text starts on line 2.
inline std::string module_text(const std::string& items) {
  return "`include \"disciplines.vams\" `include \"constants.vams\" module m(a, b); electrical a, "
         "b;\n" +
         items + "\nendmodule\n";
}

inline Modules read_text(const Files& files, netlist::Diagnostics& diagnostics) {
  return read_modules("test.va", {}, diagnostics, [&](const std::filesystem::path& name) {
    const auto found = files.find(name.string());
    return found == files.end() ? std::nullopt : std::optional(found->second);
  });
}

inline std::string lines_of(const netlist::Diagnostics& diagnostics) {
  std::string text;
  for (const netlist::Message& message : diagnostics.messages()) text += to_string(message) + '\n';
  return text;
}

inline Inputs inputs_of(const Module& module, const Values& parameters) {
  Inputs inputs = module.default_inputs();
  for (const auto& [name, value] : parameters)
    inputs.values.at(module.find_parameter(name)) = value;
  return inputs;
}

/// All that is said while the first module is read and set up.
inline std::string messages_of(const Files& files, const Values& parameters = {}) {
  netlist::Diagnostics diagnostics;
  if (const Modules modules = read_text(files, diagnostics); !modules.empty()) {
    for (const auto& message : modules[0]->instantiate(inputs_of(*modules[0], parameters)).messages)
      report(message.severity, message.place, message.text, diagnostics);
  }
  return lines_of(diagnostics);
}

inline std::string messages_of(const std::string& items, const Values& parameters = {}) {
  return messages_of(Files{{"test.va", module_text(items)}}, parameters);
}

/// A module between the nodes a and b. Throws its messages if it has an error.
struct Compiled {
  explicit Compiled(const std::string& items, const Values& parameters = {}) {
    netlist::Diagnostics diagnostics;
    const Modules modules = read_text({{"test.va", module_text(items)}}, diagnostics);
    if (!modules.empty()) {
      module = modules[0];
      instance = module->instantiate(inputs_of(*module, parameters));
    }
    if (!instance.kernel) throw std::runtime_error(messages_of(items, parameters));
  }

  [[nodiscard]] const Program& program() const { return instance.kernel->program(); }

  /// From the unknowns after ground; the missing ones are 0.
  [[nodiscard]] std::vector<double> controls_at(std::vector<double> x) const {
    x.insert(x.begin(), 0);
    x.resize(program().unknowns.size());
    std::vector<double> controls;
    for (const Program::Control& control : program().controls)
      controls.push_back(x[control.ends.plus] - x[control.ends.minus]);
    return controls;
  }

  [[nodiscard]] std::vector<double> results_at(const std::vector<double>& x) const {
    return interpret(program().code, {instance.constants, controls_at(x)});
  }

  /// The flow that leaves a, or the charge there.
  [[nodiscard]] double at_a(const std::vector<double>& x, bool is_charge = false) const {
    const std::vector<double> results = results_at(x);
    double sum = 0;
    for (const Program::Term& term : program().terms) {
      const int sign = (term.row.plus == 1 ? 1 : 0) - (term.row.minus == 1 ? 1 : 0);
      if (term.is_charge == is_charge && sign != 0) sum += sign * results[term.first_result];
    }
    return sum;
  }

  [[nodiscard]] std::string fault_at(const std::vector<double>& x) const {
    const double code = program().fault == Program::none ? 0 : results_at(x)[program().fault];
    return code == 0 ? "" : program().faults.at(static_cast<std::size_t>(code) - 1);
  }

  std::shared_ptr<const Module> module;
  Instance instance;
};

/// Bodies that between them use every operation, and branches, loops and arrays on the bias.
inline const std::vector<std::string>& specimens() {
  static const std::vector<std::string> bodies = [] {
    std::vector<std::string> all;
    for (const char* formula :
         {"exp(3 * x) * ln(2 + y) / (3 + x * y)", "sqrt(2 + x) + abs(y) * tanh(2 * x - y)",
          "pow(2 + x, y) + pow(2 + y, 0.37) + x ** 3 + pow(2 + x, -1.5)",
          "sin(x) * cos(y) + tan(x / 2) + atan2(x, 2 + y) + hypot(x, y)",
          "asin(x / 2) + acos(y / 2) + atan(x * y) + log(3 + x)",
          "sinh(x) + cosh(y) + asinh(x - y) + acosh(3 + x) + atanh(y / 2)",
          "ln1p(x / 2) * expm1(y) + limexp(x)",
          "min(x, y) * max(x * x, y) + floor(3 * x) * y + ceil(y)", "(7 * x) % (3 + y)",
          "x > y && y > 0 || !(x < -0.5) ? exp(x) * y : x - y",
          "ddx(exp(x * y), V(a)) + ddx(ddx(x * x * x * y, V(a)), V(b))"}) {
      all.push_back(std::string("I(a, b) <+ ") + formula + ";");
    }
    all.emplace_back(R"(
        if (x > 0) begin
          s = sqrt(x);
          if (y > 0) s = s * ln(y); else s = s + exp(y) * tanh(x);
        end else s = ln(-x) * exp(y);
        I(a) <+ s; I(b) <+ ddt(s * s); I(a, b) <+ white_noise(s * s);)");
    all.emplace_back(R"(
        s = 1; t = 1;
        while (abs(t) > 1e-13) begin t = (s * s * s + s - 3 * x - y) / (3 * s * s + 1); s = s - t; end
        I(a, b) <+ s;)");
    all.emplace_back(R"(
        s = 0;
        if (y > 0) for (j = 0; j < 4 + 3 * x; j = j + 1) for (k = 0; k < j + y; k = k + 1)
          if (k == 2) s = s + exp(x * y); else s = s * 0.5 + sin(x + k);
        I(a, b) <+ s + y;)");
    all.emplace_back(R"(
        k = 2 * x + 2; list[k] = x * y; list[4 - k] = list[4 - k] + exp(y);
        I(a, b) <+ list[2] + list[k];)");
    all.emplace_back(R"(
        k = 20 * x; j = 5 + 3 * y;
        I(a, b) <+ x * (k / j + (k & j) + (k | 3) + (k ^ j) + (j << 2) + (j >> 1));)");
    // Long enough for several stages.
    all.emplace_back(R"(
        s = x; t = y;
        for (k = 1; k < 60; k = k + 1) begin
          list[k % 5] = list[k % 5] + s * t;
          if (s > t) s = tanh(s + t / k); else s = ln(2 + s * s) - t;
          t = exp(-s * s) - 0.3 * t + 0.1 * x;
        end
        I(a) <+ s + list[1]; I(b) <+ (x > 0) * t + list[4];)");
    for (std::string& body : all) {
      body.insert(0, "real x, y, s, t, list[0:4]; integer j, k; analog begin x = V(a); y = V(b);");
      body.append(" end");
    }
    return all;
  }();
  return bodies;
}

}  // namespace hiss::compiler::testing
