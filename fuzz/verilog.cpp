// Takes any bytes as Verilog-A: reads it, sets up each module, evaluates it and writes its lane
// code.
#include "compiler/lanes/emitter.hpp"
#include "compiler/module.hpp"
#include "fuzz/target.hpp"

namespace hiss::fuzz {

void try_input(std::string_view bytes) {
  // There is no file but this one, and the standard headers.
  const auto read = [&](const std::filesystem::path& name) {
    return name == "module.va" ? std::optional<std::string>(bytes) : std::nullopt;
  };
  netlist::Diagnostics diagnostics;
  for (const auto& module : compiler::read_modules("module.va", {}, diagnostics, read)) {
    const compiler::Instance instance = module->instantiate(module->default_inputs());
    for (const compiler::Instance::Message& message : instance.messages)
      report(message.severity, message.place, message.text, diagnostics);
    if (!instance.kernel) continue;
    const compiler::Program& program = instance.kernel->program();
    const std::vector<double> controls(program.controls.size(), 0.3);
    require(interpret(program.code, {instance.constants, controls}).size() ==
            program.code.results.size());
    emit(program.code, numeric::InstructionSet::baseline);
  }
  require_harmless(diagnostics);
}

}  // namespace hiss::fuzz
