#include "compiler/lanes/writer.hpp"

#include <bit>

namespace hiss::compiler {

Writer::Writer(numeric::InstructionSet instruction_set, int lanes)
    : set(instruction_set), width(lanes) {
  line("%r = type <{0} x double>\n%i = type <{0} x i64>\n%m = type <{0} x i1>", width);
  for (const char* name : {"fabs", "sqrt", "floor"})
    line("declare %r @llvm.{}.v{}f64(%r)", name, width);
  line("declare %r @llvm.fmuladd.v{}f64(%r, %r, %r)", width);
}

Writer::Value Writer::repeated(std::string_view element) const {
  Value list = "<";
  for (int lane = 0; lane < width; ++lane)
    list.append(element).append(lane + 1 < width ? "," : ">");
  return list;
}

Writer::Value Writer::real(double number) const {
  if (number == 0) return "zeroinitializer";
  return repeated(fmt::format("double 0x{:016X}", std::bit_cast<std::uint64_t>(number)));
}

Writer::Value Writer::integer(std::int64_t number) const {
  return repeated(fmt::format("i64 {}", number));
}

Writer::Value Writer::broadcast(const Value& scalar) {
  const Value first = value("insertelement %r undef, double {}, i32 0", scalar);
  return value("shufflevector %r {}, %r undef, <{} x i32> zeroinitializer", first, width);
}

Writer::Value Writer::arithmetic(std::string_view name, const Value& a, const Value& b) {
  return value("{} contract %r {}, {}", name, a, b);
}

Writer::Value Writer::multiply_add(const Value& a, const Value& b, const Value& c) {
  return value("call %r @llvm.fmuladd.v{}f64(%r {}, %r {}, %r {})", width, a, b, c);
}

Writer::Value Writer::intrinsic(std::string_view name, const Value& a) {
  return value("call %r @llvm.{}.v{}f64(%r {})", name, width, a);
}

Writer::Value Writer::compare(std::string_view relation, const Value& a, const Value& b) {
  return value("fcmp {} %r {}, {}", relation, a, b);
}

Writer::Value Writer::select(const Value& mask, const Value& a, const Value& b) {
  return value("select %m {}, %r {}, %r {}", mask, a, b);
}

Writer::Value Writer::logic(std::string_view name, const Value& a, const Value& b) {
  return value("{} %m {}, {}", name, a, b);
}

Writer::Value Writer::any(const Value& mask) {
  const Value bits = value("bitcast %m {} to i{}", mask, width);
  return value("icmp ne i{} {}, 0", width, bits);
}

Writer::Value Writer::bitwise(std::string_view name, const Value& a, const Value& b) {
  return value("{} %i {}, {}", name, a, b);
}

Writer::Value Writer::bits_of(const Value& a) { return value("bitcast %r {} to %i", a); }
Writer::Value Writer::real_of(const Value& bits) { return value("bitcast %i {} to %r", bits); }

}  // namespace hiss::compiler
