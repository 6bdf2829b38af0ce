#include "compiler/specialising/sums.hpp"

#include <algorithm>
#include <map>

namespace hiss::compiler {
namespace {

class SignedSum {
 public:
  void add(Id id, bool is_positive) { (is_positive ? added_ : subtracted_).push_back(id); }

  /// Gives its result, or `Program::none` if it has no parts.
  Program::Slot append_to(Code& code) const {
    if (added_.empty() && subtracted_.empty()) return Program::none;
    const auto append = [&](Op op, Id a, Id b) {
      code.nodes.push_back({op, 0, {a, b}});
      return static_cast<Id>(code.nodes.size()) - 1;
    };
    const bool is_negative = added_.empty();
    Id sum = is_negative ? append(Op::negate, subtracted_.front(), 0) : added_.front();
    for (std::size_t k = 1; k < added_.size(); ++k) sum = append(Op::add, sum, added_[k]);
    for (std::size_t k = is_negative ? 1 : 0; k < subtracted_.size(); ++k)
      sum = append(Op::subtract, sum, subtracted_[k]);

    const auto known = std::ranges::find(code.results, sum);
    const auto slot = static_cast<Program::Slot>(known - code.results.begin());
    if (known == code.results.end()) code.results.push_back(sum);
    return slot;
  }

 private:
  std::vector<Id> added_, subtracted_;
};

/// By row and column; of f, and of q.
using SumTable = std::map<std::pair<int, int>, std::array<SignedSum, 2>>;

std::vector<Program::Sum> append_table(const SumTable& table, Code& code) {
  std::vector<Program::Sum> sums;
  for (const auto& [place, parts] : table)
    sums.push_back({place.first, place.second, parts[0].append_to(code), parts[1].append_to(code)});
  return sums;
}

}  // namespace

void add_sums(Program& program) {
  SumTable rows, entries;
  for (const Program::Term& term : program.terms) {
    const std::size_t kind = term.is_charge ? 1 : 0;
    const Id* results = &program.code.results[term.first_result];
    for (const auto& [row, leaves] : {std::pair{term.row.plus, true}, {term.row.minus, false}}) {
      if (row == 0) continue;
      rows[{row, 0}].at(kind).add(results[0], leaves);
      for (std::size_t k = 0; k < term.controls.size(); ++k) {
        const auto [plus, minus] = program.controls[term.controls[k]].ends;
        if (plus != 0) entries[{row, plus}].at(kind).add(results[1 + k], leaves);
        if (minus != 0) entries[{row, minus}].at(kind).add(results[1 + k], !leaves);
      }
    }
  }
  program.rows = append_table(rows, program.code);
  program.entries = append_table(entries, program.code);
}

}  // namespace hiss::compiler
