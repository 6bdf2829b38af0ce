#include "noise/normal_kernels.hpp"

#include <cstring>
#include <numbers>

#include "numeric/pack.hpp"

namespace hiss::noise {
namespace {

namespace simd = numeric::simd;
using numeric::lane_count;
using numeric::Lanes;

// Each 32-bit word of Philox stands in the low half of a 64-bit lane, where MulEven finds it. The
// high halves hold leftovers that no step reads.
constexpr simd::CappedTag<std::uint64_t, lane_count / 2> counters;
constexpr simd::CappedTag<float, lane_count> floats;
constexpr simd::RebindToSigned<decltype(floats)> integers;
using Counter = simd::Vec<decltype(counters)>;
using Floats = simd::Vec<decltype(floats)>;
using Integers = simd::Vec<decltype(integers)>;

Counter product(Counter word, std::uint32_t multiplier) {
  constexpr simd::CappedTag<std::uint32_t, lane_count> halves;
  return simd::MulEven(simd::BitCast(halves, word), simd::Set(halves, multiplier));
}

void store_interleaved(Counter even, Counter odd, std::uint32_t* out) {
  const Counter both =
      simd::Or(simd::And(even, simd::Set(counters, 0xFFFFFFFFU)), simd::ShiftLeft<32>(odd));
  std::memcpy(out, &both, sizeof both);
}

[[gnu::flatten]] void words(const Draw& draw, int pairs, Words* out) {
  constexpr int width = simd::MaxLanes(counters);
  for (int pair = 0; pair < pairs; ++pair) {
    for (int first = 0; first < lane_count / 2; first += width) {
      Counter word0 = simd::Iota(counters, draw.block * (lane_count / 2) + first);
      Counter word1 = simd::Set(counters, draw.first_pair + pair);
      Counter word2 = simd::Set(counters, draw.interval);
      Counter word3 = simd::Set(counters, draw.interval >> 32);
      numeric::unrolled<10>([&](int round) {
        const std::uint32_t key0 = static_cast<std::uint32_t>(draw.seed) + round * 0x9E3779B9U;
        const std::uint32_t key1 =
            static_cast<std::uint32_t>(draw.seed >> 32) + round * 0xBB67AE85U;
        const Counter product0 = product(word0, 0xD2511F53U);
        const Counter product2 = product(word2, 0xCD9E8D57U);
        word0 = simd::Xor3(simd::ShiftRight<32>(product2), word1, simd::Set(counters, key0));
        word2 = simd::Xor3(simd::ShiftRight<32>(product0), word3, simd::Set(counters, key1));
        word1 = product2;
        word3 = product0;
      });
      store_interleaved(word0, word1, out[pair].radius + 2 * first);
      store_interleaved(word2, word3, out[pair].angle + 2 * first);
    }
  }
}

Floats all(double value) { return simd::Set(floats, static_cast<float>(value)); }
Integers all_bits(std::uint32_t bits) { return simd::Set(integers, static_cast<int>(bits)); }

template <class... Rest>
Floats polynomial(Floats x, double constant, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return all(constant);
  } else {
    return all(constant) + x * polynomial(x, rest...);
  }
}

/// sqrt(-2 ln u), for u = (k + 1/2) / 2^31 with k from 31 random bits.
Floats radius_from(Integers word) {
  const Floats scaled = simd::ConvertTo(floats, simd::And(word, all_bits(0x7FFFFFFFU))) + all(0.5);
  // scaled = m 2^exponent with m within a factor sqrt(2) of 1, and ln m = 2 atanh((m-1)/(m+1)).
  const Integers bits = simd::BitCast(integers, scaled);
  const Integers exponent = simd::ShiftRight<23>(bits - all_bits(0x3F3504F3U));
  const Floats m = simd::BitCast(floats, bits - simd::ShiftLeft<23>(exponent));
  const Floats z = (m - all(1)) / (m + all(1));
  const Floats halvings = simd::ConvertTo(floats, all_bits(31) - exponent);
  return simd::Sqrt(halvings * all(2 * std::numbers::ln2) -
                    z * polynomial(z * z, 4.0, 4.0 / 3, 4.0 / 5, 4.0 / 7, 4.0 / 9));
}

struct Direction {
  Floats x, y;
};

/// A point on the unit circle: 30 bits pick it within one quarter, and two pick the quarter.
Direction direction_from(Integers word) {
  const Floats angle =
      simd::ConvertTo(floats, simd::Or(word, all_bits(3))) * all(std::numbers::pi / 4 / 0x1p31);
  const Floats square = angle * angle;
  const Floats sine =
      angle * polynomial(square, 1.0, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880);
  const Floats cosine =
      simd::Xor(polynomial(square, 1.0, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320),
                simd::BitCast(floats, simd::ShiftLeft<31>(word)));
  const auto swapped = simd::RebindMask(floats, simd::TestBit(word, all_bits(2)));
  return {simd::IfThenElse(swapped, sine, cosine), simd::IfThenElse(swapped, cosine, sine)};
}

Integers load_words(const std::uint32_t* from) {
  Integers result;
  std::memcpy(&result.raw, from, sizeof result);
  return result;
}

void widen(const float* from, double factor, Lanes& to) {
  constexpr numeric::RegisterTag doubles;
  constexpr simd::Rebind<float, numeric::RegisterTag> narrow;
  const auto wide = numeric::Block::of([&](int k) {
    return simd::PromoteTo(doubles, simd::Load(narrow, from + k * numeric::register_width));
  });
  (wide * factor).store(to);
}

[[gnu::flatten]] void normals(const Draw& draw, int pairs, double factor, Lanes* out) {
  // Both stages are long chains of dependent steps. In batches, the processor overlaps several.
  constexpr int batch_size = 8;
  constexpr int width = simd::MaxLanes(floats);
  Words batch[batch_size];
  alignas(64) float single[2 * batch_size][lane_count];
  for (int done = 0; done < pairs; done += batch_size) {
    const int count = pairs - done < batch_size ? pairs - done : batch_size;
    words({draw.seed, draw.block, draw.first_pair + done, draw.interval}, count, batch);
    for (int pair = 0; pair < count; ++pair) {
      for (int first = 0; first < lane_count; first += width) {
        const Floats radius = radius_from(load_words(batch[pair].radius + first));
        const Direction direction = direction_from(load_words(batch[pair].angle + first));
        simd::Store(radius * direction.x, floats, single[2 * pair] + first);
        simd::Store(radius * direction.y, floats, single[2 * pair + 1] + first);
      }
    }
    for (int k = 0; k < 2 * count; ++k) widen(single[k], factor, out[2 * done + k]);
  }
}

[[gnu::flatten]] void add_weighted(int size, const float* weights, double factor,
                                   const Lanes* values, Lanes& sum) {
  numeric::Block own = 0.0;
  for (int k = 0; k < size; ++k)
    own = own + numeric::Block(values[k]) * static_cast<double>(weights[k]);
  (own * factor).add_to(sum);
}

}  // namespace

template <numeric::InstructionSet Set>
NormalKernels NormalKernels::compiled_for() {
  return {noise::words, noise::normals, noise::add_weighted};
}
template NormalKernels NormalKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::noise
