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
std::string key_of(const Code& code, numeric::InstructionSet set) {
  std::string bytes = HISS_EMITTER_DIGEST + target_of(set);
  const auto add = [&](auto value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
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
LaneCode::Function function_for(const Code& code, numeric::InstructionSet set) {
  static std::mutex mutex;
  static std::map<std::string, void*> loaded;
  const std::string key = key_of(code, set);
  const std::scoped_lock lock(mutex);
  void*& address = loaded[key];
  if (address == nullptr) {
    const std::optional<std::string> cached = read_cache(key);
    const std::string object = cached ? *cached : compile_object(emit(code, set), set);
    if (!cached) write_cache(key, object);
    address = place_object(object);
    if (address == nullptr) address = link_object(object);
  }
  return reinterpret_cast<LaneCode::Function>(address);
}

}  // namespace

void compute_in_lanes(int op, int width, double* a, const double* b) {
  for (int lane = 0; lane < width; ++lane) a[lane] = compute(static_cast<Op>(op), a[lane], b[lane]);
}

LaneCode Kernel::code(numeric::InstructionSet set) const {
  const std::scoped_lock lock(mutex_);
  LaneCode& code = codes_.at(static_cast<std::size_t>(set));
  if (code.run == nullptr) {
    const Stages stages = cut_into_stages(program_.code, schedule(program_.code));
    code = {function_for(program_.code, set), stages.count, stages.slot_count};
  }
  return code;
}

}  // namespace hiss::compiler
