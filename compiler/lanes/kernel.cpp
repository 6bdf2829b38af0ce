#include "compiler/lanes/kernel.hpp"

#include <map>

#include "compiler/lanes/cache.hpp"
#include "compiler/lanes/emitter.hpp"
#include "compiler/lanes/llvm.hpp"
#include "compiler/lanes/loader.hpp"

namespace hiss::compiler {
namespace {

/// Loaded code is never freed, so a process that reads a module again must find it again.
LaneCode::Function code_for(const std::string& text, numeric::InstructionSet set) {
  static std::mutex mutex;
  static std::map<std::string, void*> loaded;
  const std::string key = digest_of(target_of(set) + text);
  const std::scoped_lock lock(mutex);
  void*& address = loaded[key];
  if (address == nullptr) {
    const std::optional<std::string> cached = read_cache(key);
    const std::string object = cached ? *cached : compile_object(text, set);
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
    const Emitted emitted = emit(program_.code, set);
    code = {code_for(emitted.text, set), emitted.stage_count, emitted.slot_count};
  }
  return code;
}

}  // namespace hiss::compiler
