// Writes operations on packs in LLVM's assembly language. A value is its name there.
// The types %r, %i and %m are packs of reals, of their bits, and of truths.
#pragma once

#include <string>

#include <fmt/format.h>

#include "numeric/instruction_set.hpp"

namespace hiss::compiler {

class Writer {
 public:
  using Value = std::string;

  Writer(numeric::InstructionSet set, int width);

  const numeric::InstructionSet set;
  const int width;
  std::string text;

  Value fresh(char letter = 'v') { return fmt::format("%{}{}", letter, ++count_); }

  template <class... Parts>
  void line(fmt::format_string<Parts...> format, Parts&&... parts) {
    fmt::format_to(std::back_inserter(text), format, std::forward<Parts>(parts)...);
    text += '\n';
  }
  /// An instruction with a result.
  template <class... Parts>
  Value value(fmt::format_string<Parts...> format, Parts&&... parts) {
    Value name = fresh();
    text.append(name).append(" = ");
    line(format, std::forward<Parts>(parts)...);
    return name;
  }

  [[nodiscard]] Value real(double number) const;
  [[nodiscard]] Value integer(std::int64_t number) const;
  [[nodiscard]] Value all_lanes() const { return repeated("i1 1"); }
  Value broadcast(const Value& scalar);

  /// fadd, fsub, fmul or fdiv.
  Value arithmetic(std::string_view name, const Value& a, const Value& b);
  /// a b + c.
  Value multiply_add(const Value& a, const Value& b, const Value& c);
  /// fabs, sqrt or floor.
  Value intrinsic(std::string_view name, const Value& a);
  Value compare(std::string_view relation, const Value& a, const Value& b);
  Value select(const Value& mask, const Value& a, const Value& b);
  Value logic(std::string_view name, const Value& a, const Value& b);
  /// Whether some lane is set.
  Value any(const Value& mask);
  /// An operation on the bits of reals, which gives bits.
  Value bitwise(std::string_view name, const Value& a, const Value& b);
  Value bits_of(const Value& a);
  Value real_of(const Value& bits);

 private:
  [[nodiscard]] Value repeated(std::string_view element) const;

  int count_ = 0;
};

/// These are right to a few units in the last place for every argument, NaN and infinity included.
/// Results below the smallest normal number are 0.
Writer::Value write_exp(Writer& out, const Writer::Value& x);
Writer::Value write_log(Writer& out, const Writer::Value& x);
Writer::Value write_tanh(Writer& out, const Writer::Value& x);
Writer::Value write_floor(Writer& out, const Writer::Value& x);
/// Its relative error is that of y log x.
Writer::Value write_power(Writer& out, const Writer::Value& x, const Writer::Value& y);

}  // namespace hiss::compiler
