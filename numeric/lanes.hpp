// One value for each path of a block, as it lies in memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hiss::numeric {

/// Paths in a block, whatever the vector width of the processor.
inline constexpr int lane_count = 16;

/// Bit k stands for lane k.
using LaneMask = std::uint32_t;
inline constexpr LaneMask all_lanes = (1U << lane_count) - 1;

constexpr bool has_lane(LaneMask mask, int lane) { return ((mask >> lane) & 1U) != 0; }

struct alignas(64) Lanes {
  double lane[lane_count];

  double& operator[](int k) { return lane[k]; }
  const double& operator[](int k) const { return lane[k]; }
};

using LaneVector = std::vector<Lanes>;

inline Lanes broadcast(double value) {
  Lanes result;
  for (double& lane : result.lane) lane = value;
  return result;
}

/// How many blocks hold this many paths.
template <class Count>
constexpr Count blocks_for(Count paths) {
  return (paths + lane_count - 1) / lane_count;
}

inline std::vector<double> lane_of(const LaneVector& values, int lane) {
  std::vector<double> result(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) result[k] = values[k][lane];
  return result;
}

inline double in_lane(double shared, int /*lane*/) { return shared; }
inline double in_lane(const Lanes& varied, int lane) { return varied[lane]; }

/// Overwrites the lanes `to` of every entry with its lane `from`.
inline void copy_lane(std::span<Lanes> values, int from, LaneMask to) {
  for (Lanes& value : values) {
    for (int k = 0; k < lane_count; ++k) {
      if (has_lane(to, k)) value[k] = value[from];
    }
  }
}

/// A view of numbers that either all lanes share or each lane has for itself. Shared numbers take a
/// sixteenth of the cache, so kernels have a loop for each case.
struct Values {
  const double* shared = nullptr;
  const Lanes* varied = nullptr;

  [[nodiscard]] double at(std::size_t index, int lane) const {
    return varied != nullptr ? varied[index][lane] : shared[index];
  }

  template <class Function>
  auto visit(Function function) const {
    return varied != nullptr ? function(varied) : function(shared);
  }
};

/// Owns the numbers behind a `Values`.
class Coefficients {
 public:
  Coefficients() = default;
  Coefficients(std::size_t size, bool varied)
      : shared_(varied ? 0 : size), varied_(varied ? size : 0) {}

  /// Shared numbers have only lane 0.
  double& at(std::size_t index, int lane) {
    return varied_.empty() ? shared_[index] : varied_[index][lane];
  }

  /// Only if they vary.
  Lanes* lanes() { return varied_.data(); }

  /// The numbers of all lanes in a row, for arithmetic that treats them alike.
  std::span<double> flat() {
    if (varied_.empty()) return shared_;
    return {varied_.front().lane, varied_.size() * lane_count};
  }
  [[nodiscard]] std::span<const double> flat() const {
    if (varied_.empty()) return shared_;
    return {varied_.front().lane, varied_.size() * lane_count};
  }

  [[nodiscard]] Values values() const {
    return {shared_.data(), varied_.empty() ? nullptr : varied_.data()};
  }

 private:
  std::vector<double> shared_;
  LaneVector varied_;
};

}  // namespace hiss::numeric
