// Lanes in vector registers, with the operators and functions of a number. Only for *_kernels.cpp.
#pragma once

#include <hwy/highway.h>
// The math header needs highway.h before it.
#include <hwy/contrib/math/math-inl.h>

#include <utility>

#include "numeric/instruction_set.hpp"
#include "numeric/lanes.hpp"

// Each instruction set has a namespace of its own, so the linker never mixes their code.
namespace hiss::numeric {
inline namespace HISS_COMPILED_SET {

namespace simd = hwy::HWY_NAMESPACE;

constexpr InstructionSet compiled_set = InstructionSet::HISS_COMPILED_SET;

using RegisterTag = simd::CappedTag<double, lane_count / 2>;
using Register = simd::Vec<RegisterTag>;
constexpr int register_width = simd::MaxLanes(RegisterTag{});

/// Calls `function(k)` for k = 0 .. N-1, unrolled.
template <int N, class Function>
void unrolled(Function function) {
  [&]<int... K>(std::integer_sequence<int, K...>) { (function(K), ...); }
  (std::make_integer_sequence<int, N>{});
}

template <int N>
struct WideMask {
  simd::Mask<RegisterTag> part[N];

  template <class Function>
  static WideMask of(Function function) {
    WideMask result;
    unrolled<N>([&](int k) { result.part[k] = function(k); });
    return result;
  }

  friend WideMask operator&&(const WideMask& a, const WideMask& b) {
    return of([&](int k) { return simd::And(a.part[k], b.part[k]); });
  }
  friend WideMask operator||(const WideMask& a, const WideMask& b) {
    return of([&](int k) { return simd::Or(a.part[k], b.part[k]); });
  }
  friend WideMask operator!(const WideMask& a) {
    return of([&](int k) { return simd::Not(a.part[k]); });
  }
  friend bool any(const WideMask& a) {
    auto merged = a.part[0];
    unrolled<N - 1>([&](int k) { merged = simd::Or(merged, a.part[k + 1]); });
    return !simd::AllFalse(RegisterTag{}, merged);
  }
  friend LaneMask bits(const WideMask& a) {
    LaneMask result = 0;
    unrolled<N>([&](int k) {
      std::uint8_t bytes[8] = {};
      simd::StoreMaskBits(RegisterTag{}, a.part[k], bytes);
      result |= LaneMask{bytes[0]} << (k * register_width);
    });
    return result;
  }
};

/// N registers of lanes.
template <int N>
struct Wide {
  using Mask = WideMask<N>;
  static constexpr int width = N * register_width;

  Register part[N];

  Wide() = default;
  Wide(double value) {
    unrolled<N>([&](int k) { part[k] = simd::Set(RegisterTag{}, value); });
  }
  /// Loads `width` lanes, from lane `first` on.
  Wide(const Lanes& from, int first = 0) {
    unrolled<N>([&](int k) { part[k] = simd::Load(RegisterTag{}, at(from.lane, first, k)); });
  }
  void store(Lanes& to, int first = 0) const {
    unrolled<N>([&](int k) { simd::Store(part[k], RegisterTag{}, at(to.lane, first, k)); });
  }
  void add_to(Lanes& to, int first = 0) const { (Wide(to, first) + *this).store(to, first); }
  void subtract_from(Lanes& to, int first = 0) const { (Wide(to, first) - *this).store(to, first); }

  template <class Function>
  static Wide of(Function function) {
    Wide result;
    unrolled<N>([&](int k) { result.part[k] = function(k); });
    return result;
  }

  friend Wide operator+(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Add(a.part[k], b.part[k]); });
  }
  friend Wide operator-(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Sub(a.part[k], b.part[k]); });
  }
  friend Wide operator*(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Mul(a.part[k], b.part[k]); });
  }
  friend Wide operator/(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Div(a.part[k], b.part[k]); });
  }
  friend Wide operator-(const Wide& a) { return a * -1.0; }

  friend Mask operator<(const Wide& a, const Wide& b) {
    return Mask::of([&](int k) { return simd::Lt(a.part[k], b.part[k]); });
  }
  friend Mask operator<=(const Wide& a, const Wide& b) {
    return Mask::of([&](int k) { return simd::Le(a.part[k], b.part[k]); });
  }
  friend Mask operator==(const Wide& a, const Wide& b) {
    return Mask::of([&](int k) { return simd::Eq(a.part[k], b.part[k]); });
  }
  friend Mask operator>(const Wide& a, const Wide& b) { return b < a; }
  friend Mask operator>=(const Wide& a, const Wide& b) { return b <= a; }
  friend Mask operator!=(const Wide& a, const Wide& b) { return !(a == b); }

  friend Wide min(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Min(a.part[k], b.part[k]); });
  }
  friend Wide max(const Wide& a, const Wide& b) {
    return of([&](int k) { return simd::Max(a.part[k], b.part[k]); });
  }
  friend Wide abs(const Wide& a) {
    return of([&](int k) { return simd::Abs(a.part[k]); });
  }
  friend Wide sqrt(const Wide& a) {
    return of([&](int k) { return simd::Sqrt(a.part[k]); });
  }
  /// Valid up to 706.
  friend Wide exp(const Wide& a) {
    return of([&](int k) { return simd::Exp(RegisterTag{}, a.part[k]); });
  }
  friend Wide log(const Wide& a) {
    return of([&](int k) { return simd::Log(RegisterTag{}, a.part[k]); });
  }

  friend double largest(const Wide& a) {
    Register merged = a.part[0];
    unrolled<N - 1>([&](int k) { merged = simd::Max(merged, a.part[k + 1]); });
    return simd::GetLane(simd::MaxOfLanes(RegisterTag{}, merged));
  }
  friend double sum(const Wide& a) {
    Register merged = a.part[0];
    unrolled<N - 1>([&](int k) { merged = simd::Add(merged, a.part[k + 1]); });
    return simd::GetLane(simd::SumOfLanes(RegisterTag{}, merged));
  }

 private:
  template <class Pointer>
  static Pointer at(Pointer lanes, int first, int k) {
    return lanes + first + k * register_width;
  }
};

template <int N>
Wide<N> select(const WideMask<N>& where, const std::type_identity_t<Wide<N>>& yes,
               const std::type_identity_t<Wide<N>>& no) {
  return Wide<N>::of(
      [&](int k) { return simd::IfThenElse(where.part[k], yes.part[k], no.part[k]); });
}

/// A whole block, for short loop bodies.
using Block = Wide<lane_count / register_width>;

/// The part of a block that long formulas work on at a time. Two registers hide the latency of
/// division and roots; more would spill.
using Pack = Wide<2>;

}  // namespace HISS_COMPILED_SET
}  // namespace hiss::numeric
