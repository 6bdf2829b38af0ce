#include "compiler/tracing/trace.hpp"

#include <cmath>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/tracing/tracer.hpp"

namespace hiss::compiler {

Tracer::Tracer(const syntax::Module& module, const Inputs& inputs, const Assumptions& assumptions,
               Graph& graph)
    : module_(module),
      inputs_(inputs),
      assumptions_(assumptions),
      graph_(graph),
      numbering_(module),
      storage_(module.variables.size()),
      slots_(first_branch_slot + 3 * module.branches.size()),
      first_variable_slot_(static_cast<int>(slots_.size())) {}

Tracer::Step::Step(Tracer& tracer, const Place& place) : tracer_(tracer) {
  if (++tracer.steps_ > limits::steps) {
    const Statement* loop = tracer.innermost_loop_;
    throw Fault{
        loop != nullptr ? loop->place : place,
        fmt::format("{} after {} steps",
                    loop != nullptr ? "this loop has not ended" : "the module has not ended",
                    limits::steps)};
  }
  if (++tracer.depth_ > limits::depth) {
    throw Fault{place, fmt::format("with the functions that call it, this lies more than {} deep",
                                   limits::depth)};
  }
}

Trace Tracer::run() {
  if (numbering_.first_state > limits::unknowns) throw TooLarge{};
  graph_.start_pass();
  trace_.ranges.resize(module_.variables.size());
  const int count = static_cast<int>(module_.variables.size());
  for (int variable = 0; variable < count; ++variable) declare(variable);
  for (const int slot : assumptions_.remembered) slots_[slot] = {graph_.leaf(Op::memory, slot)};
  starts_ = slots_;
  execute(module_.analog);

  trace_.fault = slots_[fault_slot].value;
  for (int slot = first_branch_slot; slot < first_variable_slot_; slot += 3)
    trace_.branches.push_back({slots_[slot], slots_[slot + 1], slots_[slot + 2].value});
  for (int variable = 0; variable < count; ++variable) {
    const Storage& storage = storage_[variable];
    for (int slot = storage.slot; slot < storage.slot + storage.size; ++slot) {
      const bool depends_on_bias = graph_.is_bias(slots_[slot].value);
      if (depends_on_bias || slots_[slot] != starts_[slot])
        trace_.changed.push_back({variable, slot, depends_on_bias});
    }
  }
  return std::move(trace_);
}

Trace trace(const syntax::Module& module, const Inputs& inputs, const Assumptions& assumptions,
            Graph& graph) {
  return Tracer(module, inputs, assumptions, graph).run();
}

Id difference(Ends ends, const Assumptions& assumptions, Graph& graph) {
  for (int* end : {&ends.plus, &ends.minus}) {
    if (*end < std::ssize(assumptions.node_of)) *end = assumptions.node_of[*end];
  }
  if (ends.plus == ends.minus) return Graph::zero;
  const auto take_noise = [&](int& end) {
    if (!assumptions.silent.contains(end)) return Graph::zero;
    return graph.leaf(Op::noise, silent_leaf(std::exchange(end, 0)));
  };
  const Id plus = take_noise(ends.plus), minus = take_noise(ends.minus);
  const Id noise = graph.subtract(plus, minus);
  return graph.add(graph.control(ends), noise);
}

Id environment(syntax::Environment what, const Inputs& inputs, Graph& graph) {
  const int index = static_cast<int>(inputs.values.size()) -
                    static_cast<int>(syntax::Environment::count) + static_cast<int>(what);
  return graph.input(index, inputs.values[index], inputs.varies[index]);
}

std::string text_of(const Remark& remark, const syntax::Module& module,
                    std::span<const double> arguments) {
  std::size_t next = 0;
  const auto is_string = [&] { return remark.arguments[next].type == syntax::Type::string; };
  const auto take_word = [&]() -> std::string {
    const bool is_text = is_string();
    const double value = arguments[next++];
    if (std::isnan(value) ||
        (is_text && !(value >= 0 && value < static_cast<double>(module.strings.size()))))
      return "?";
    return is_text ? module.strings.at(static_cast<std::size_t>(value))
                   : fmt::format("{:g}", value);
  };
  std::string text = remark.text;
  while (next < arguments.size()) {
    const bool is_format = is_string();
    const std::string format = take_word();
    for (std::size_t k = 0; k < format.size(); ++k) {
      const std::size_t end = format[k] == '%' && is_format
                                  ? format.find_first_not_of("0123456789.-+", k + 1)
                                  : std::string::npos;
      if (end == std::string::npos || format[end] == '%') {
        text += format[k];
      } else if (format[end] == 'm' || format[end] == 'M') {
        text += module.name;
      } else if (next < arguments.size()) {
        text += take_word();
      }
      if (end != std::string::npos) k = end;
    }
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

}  // namespace hiss::compiler
