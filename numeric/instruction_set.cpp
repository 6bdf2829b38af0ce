#include "numeric/instruction_set.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include <hwy/targets.h>

namespace hiss::numeric {
namespace {

InstructionSet set_from_environment() {
  const std::vector<InstructionSet> sets = supported_sets();
  const char* wanted = std::getenv("HISS_SIMD");
  if (wanted == nullptr || *wanted == '\0') return sets.back();
  std::string names;
  for (const InstructionSet set : sets) {
    if (name_of(set) == wanted) return set;
    names += (names.empty() ? "" : ", ") + std::string(name_of(set));
  }
  throw std::invalid_argument("HISS_SIMD must name an instruction set of this processor: " + names);
}

InstructionSet& chosen_set() {
  static InstructionSet set = set_from_environment();
  return set;
}

}  // namespace

std::string_view name_of(InstructionSet set) {
  switch (set) {
    case InstructionSet::avx512: return "avx512";
    case InstructionSet::avx2: return "avx2";
    case InstructionSet::baseline: break;
  }
  return "baseline";
}

std::vector<InstructionSet> supported_sets() {
  std::vector<InstructionSet> sets{InstructionSet::baseline};
#ifdef __x86_64__
  const auto targets = hwy::SupportedTargets();
  if ((targets & HWY_AVX2) != 0) sets.push_back(InstructionSet::avx2);
  if ((targets & HWY_AVX3) != 0) sets.push_back(InstructionSet::avx512);
#endif
  return sets;
}

InstructionSet active_set() { return chosen_set(); }

void use_set(InstructionSet set) { chosen_set() = set; }

}  // namespace hiss::numeric
