#include "compiler/module.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "compiler/reading/parser.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

using netlist::Severity;

/// Runs the variant's set-up code, and says whether the instance decides as the variant did.
bool fits(const Variant& variant, const Inputs& inputs, std::vector<double>& results) {
  if (variant.connected_ports != inputs.connected_ports || variant.varies != inputs.varies)
    return false;
  results = interpret(variant.set_up, {inputs.values});
  return std::equal(variant.decisions.begin(), variant.decisions.end(),
                    results.begin() + variant.constant_count,
                    [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); });
}

bool is_allowed(double value, std::span<const syntax::Range> ranges, std::span<const Id> ends,
                std::span<const double> results) {
  bool has_from = false, is_within = false;
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const double low = results[ends[2 * k]], high = results[ends[2 * k + 1]];
    const bool is_inside = (ranges[k].has_low ? value >= low : value > low) &&
                           (ranges[k].has_high ? value <= high : value < high);
    if (ranges[k].is_excluded && is_inside) return false;
    has_from |= !ranges[k].is_excluded;
    is_within |= is_inside;
  }
  return is_within || !has_from;
}

}  // namespace

Module::Module(syntax::Module syntax) : syntax_(std::move(syntax)) {
  for (int k = 0; k < std::ssize(syntax_.parameters); ++k) {
    const auto add = [&](std::string_view name) {
      int& entry = parameters_.emplace(netlist::lower_case(name), k).first->second;
      if (entry != k) entry = ambiguous;
    };
    add(syntax_.parameters[k].name);
    std::ranges::for_each(syntax_.parameters[k].aliases, add);
  }
}

int Module::find_parameter(const std::string& name) const {
  const auto found = parameters_.find(name);
  return found == parameters_.end() ? unknown : found->second;
}

Inputs Module::default_inputs() const {
  using enum syntax::Environment;
  const std::size_t size = syntax_.parameters.size() + static_cast<std::size_t>(count);
  Inputs inputs{std::vector<double>(size, NAN), std::vector<bool>(size), syntax_.port_count};
  input_of(inputs, temperature) = 300.15;
  input_of(inputs, multiplicity) = 1;
  input_of(inputs, gmin) = 1e-12;
  input_of(inputs, tnom) = 27;
  input_of(inputs, scale) = 1;
  return inputs;
}

const Module::Entry& Module::entry_for(const Inputs& inputs, std::size_t likeness,
                                       std::vector<double>& results) const {
  std::unique_lock lock(mutex_);
  const Entry* last = last_used_[likeness];
  lock.unlock();
  if (last != nullptr && fits(last->variant, inputs, results)) return *last;

  lock.lock();
  for (const Entry& known : entries_) {
    if (&known != last && fits(known.variant, inputs, results))
      return *(last_used_[likeness] = &known);
  }
  Entry entry{specialise(syntax_, inputs)};
  Program program = std::move(entry.variant.program);
  const auto twin = std::ranges::find_if(
      entries_, [&](const Entry& other) { return other.kernel->program() == program; });
  entry.kernel =
      twin != entries_.end() ? twin->kernel : std::make_shared<Kernel>(std::move(program));
  results = interpret(entry.variant.set_up, {inputs.values});
  return *(last_used_[likeness] = &entries_.emplace_back(std::move(entry)));
}

void Module::check_ranges(const Inputs& inputs, const Variant& variant,
                          std::span<const double> results, Instance& instance) const {
  for (int k = 0; k < std::ssize(syntax_.parameters); ++k) {
    const double value = inputs.values[k];
    if (std::isnan(value)) continue;
    const int number = syntax_.parameters[k].variable;
    const syntax::Variable& variable = syntax_.variables[number];
    const syntax::Parameter& first = syntax_.parameters[variable.parameter];
    if (is_allowed(value, first.ranges, variant.ranges[number], results)) continue;
    instance.messages.push_back({Severity::error, variable.place,
                                 fmt::format("{}={:g} is outside its range, which is {}",
                                             syntax_.parameters[k].name, value, first.range_text),
                                 k});
  }
}

void Module::fit_types(Inputs& inputs, Instance& instance) const {
  for (int k = 0; k < std::ssize(syntax_.parameters); ++k) {
    double& value = inputs.values[k];
    if (std::isnan(value)) continue;
    const syntax::Variable& variable = syntax_.variables[syntax_.parameters[k].variable];
    const auto say = [&](Severity severity, const std::string& text) {
      instance.messages.push_back(
          {severity, variable.place, fmt::format("{} {}", variable.name, text), k});
    };
    if (variable.type == syntax::Type::string) {
      say(Severity::error, "is a string, and a card can give only numbers");
      value = NAN;
    } else if (variable.type == syntax::Type::integer && value != std::round(value)) {
      value = std::round(value);
      // Cards write a model's version there, as in level=103.6.
      if (netlist::lower_case(variable.name) != "level")
        say(Severity::warning, fmt::format("is an integer, and is rounded to {:g}", value));
    }
  }
}

Instance Module::instantiate(Inputs inputs, std::size_t likeness) const {
  Instance instance;
  fit_types(inputs, instance);
  try {
    std::vector<double> results;
    const Entry& entry = entry_for(inputs, likeness, results);
    check_ranges(inputs, entry.variant, results, instance);
    for (const Remark& remark : entry.variant.remarks) {
      if (results[remark.condition] == 0) continue;
      std::vector<double> arguments;
      for (const Remark::Argument& argument : remark.arguments)
        arguments.push_back(results[argument.value]);
      std::string text = text_of(remark, syntax_, arguments);
      if (!text.empty() || remark.severity == Severity::error)
        instance.messages.push_back({remark.severity, remark.place, std::move(text)});
    }
    if (std::ranges::count(instance.messages, Severity::error, &Instance::Message::severity) == 0) {
      instance.kernel = entry.kernel;
      instance.constants.assign(results.begin(), results.begin() + entry.variant.constant_count);
    }
  } catch (const Fault& fault) {
    instance.messages.push_back({Severity::error, fault.place, fault.text});
  }
  return instance;
}

Modules read_modules(const std::filesystem::path& file, netlist::Position named_at,
                     netlist::Diagnostics& diagnostics, const FileReader& read) {
  const auto sources = std::make_shared<Sources>();
  Modules modules;
  try {
    const std::optional<std::string> bytes = read(file);
    if (!bytes)
      throw Fault{{}, fmt::format("cannot read {}: there is no such file", file.string())};
    const std::vector<Token> tokens = preprocess(file, *bytes, read, *sources);
    for (syntax::Module& module : Parser(tokens).read_modules()) {
      module.sources = sources;
      modules.push_back(std::make_shared<Module>(std::move(module)));
    }
  } catch (const Fault& fault) {
    const bool has_place = fault.place.position.file != nullptr;
    report(Severity::error, has_place ? fault.place : Place{named_at}, fault.text, diagnostics);
  }
  return modules;
}

}  // namespace hiss::compiler
