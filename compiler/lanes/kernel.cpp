#include "compiler/lanes/kernel.hpp"

#include "compiler/lanes/cache.hpp"
#include "compiler/lanes/emitter.hpp"
#include "compiler/lanes/llvm.hpp"

namespace hiss::compiler {

void compute_in_lanes(int op, int width, double* a, const double* b) {
  for (int lane = 0; lane < width; ++lane) a[lane] = compute(static_cast<Op>(op), a[lane], b[lane]);
}

LaneCode Kernel::code(numeric::InstructionSet set, bool varies) const {
  const std::scoped_lock lock(mutex_);
  LaneCode& code = codes_.at(static_cast<std::size_t>(set)).at(varies ? 1 : 0);
  if (code != nullptr) return code;

  const std::string text = emit(program_.code, set, varies);
  const std::string key = digest_of(target_of(set) + text);
  const std::string name = "hiss_" + key;
  void* address = find_loaded(name);
  if (address == nullptr) {
    const std::optional<std::string> cached = read_cache(key);
    const std::string object = cached ? *cached : compile_object(text, name, set);
    if (!cached) write_cache(key, object);
    address = load_object(object, name);
  }
  return code = reinterpret_cast<LaneCode>(address);
}

}  // namespace hiss::compiler
