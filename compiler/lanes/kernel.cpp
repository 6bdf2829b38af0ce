#include "compiler/lanes/kernel.hpp"

#include <algorithm>
#include <map>

#include "compiler/lanes/cache.hpp"
#include "compiler/lanes/emitter.hpp"
#include "compiler/lanes/llvm.hpp"
#include "compiler/lanes/loader.hpp"
#include "compiler/lanes/stages.hpp"

namespace hiss::compiler {
namespace {

/// Of all that the object code depends on. Writing the text for LLVM takes longer than loading the
/// object does, so the code and a digest of the emitter's own source stand for that text.
std::string key_of(const Code& code, numeric::InstructionSet set, Form form) {
  std::string bytes = HISS_EMITTER_DIGEST + target_of(set);
  const auto add = [&](auto value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  add(form);
  add(code.nodes.size());
  for (const Node& node : code.nodes) {
    add(node.op);
    node.op == Op::literal ? add(node.value) : add(node.index);
    std::ranges::for_each(node.used(), add);
  }
  std::ranges::for_each(code.results, add);
  return digest_of(bytes);
}

/// Loaded code is never freed, so a process that reads a module again must find it again.
LaneCode::Function function_for(const Code& code, numeric::InstructionSet set, Form form) {
  static std::mutex mutex;
  static std::map<std::string, void*> loaded;
  const std::string key = key_of(code, set, form);
  const std::scoped_lock lock(mutex);
  void*& address = loaded[key];
  if (address == nullptr) {
    const std::optional<std::string> cached = read_cache(key);
    const std::string object = cached ? *cached : compile_object(emit(code, set, form), set);
    if (!cached) write_cache(key, object);
    address = place_object(object);
    if (address == nullptr) address = link_object(object);
  }
  return reinterpret_cast<LaneCode::Function>(address);
}

Code without_slopes(const Program& program) {
  Code code{program.code.nodes, std::vector<Id>(program.code.results.size(), Code::unwanted)};
  const auto keep = [&](Program::Slot slot) {
    if (slot != Program::none) code.results[slot] = program.code.results[slot];
  };
  for (const Program::Sum& row : program.rows) keep(row.of_currents), keep(row.of_charges);
  for (const Program::Source& source : program.sources) {
    for (int k = 0; k < std::ssize(source.rows); ++k) keep(source.first_result + k);
  }
  keep(program.fault);
  return code;
}

}  // namespace

void compute_in_lanes(int op, int width, double* a, const double* b) {
  for (int lane = 0; lane < width; ++lane) a[lane] = compute(static_cast<Op>(op), a[lane], b[lane]);
}

LaneCode Kernel::code(numeric::InstructionSet set, Form form) const {
  const std::scoped_lock lock(mutex_);
  LaneCode& code = codes_.at(static_cast<std::size_t>(set)).at(static_cast<std::size_t>(form));
  if (code.run == nullptr) {
    const Code source = form == Form::values_only ? without_slopes(program_) : program_.code;
    const Stages stages = cut_into_stages(source, schedule(source));
    code = {function_for(source, set, form), width_of(set, form), stages.count, stages.slot_count};
  }
  return code;
}

}  // namespace hiss::compiler
