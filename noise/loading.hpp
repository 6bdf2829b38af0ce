// A number for each random process in each of the cells of time in which it is constant. It serves
// as the weights of a linear function of the noise, and as a shift of the noise's mean.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "numeric/lanes.hpp"

namespace hiss::noise {

/// The numbers of some processes that have the same cells. They are 0 outside the cells it holds.
class Track {
 public:
  explicit Track(int width = 0) : width_(width) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] std::int64_t last() const { return last_; }
  [[nodiscard]] std::int64_t first() const {
    return last_ + 1 - (empty() ? 0 : std::ssize(values_) / width_);
  }

  /// Null for a cell that it does not hold.
  [[nodiscard]] const float* at(std::int64_t cell) const {
    return cell < first() || cell > last_ ? nullptr : &values_[(last_ - cell) * width_];
  }
  /// Grows to hold the cell, which is cheap going back in time.
  float* reach(std::int64_t cell);

  void scale(double factor);
  void add(double factor, const Track& other);
  /// So many cells later, without what then lies outside the cells from `first` to `last`.
  [[nodiscard]] Track delayed(std::int64_t cells, std::int64_t first, std::int64_t last) const;
  /// Drops the earliest cells, as far as they hold less than this share of the sum of squares.
  void trim(double share);

 private:
  int width_;
  std::int64_t last_ = -1;
  std::vector<float> values_;  ///< the latest cell first
};

double dot(const Track& one, const Track& other);

struct Loading {
  /// Of the standard normal number of each white process, in each piece of the grid.
  Track white;
  /// Of the value of each coloured process, in each interval of the even grid; 0 for a held one.
  Track gridded;
  /// For each coloured process: of its value in each of its own periods, if it is held.
  std::vector<Track> held;

  Loading() = default;
  Loading(int white_count, int coloured_count)
      : white(white_count), gridded(coloured_count), held(coloured_count, Track(1)) {}

  void scale(double factor);
  /// The other must be of the same processes.
  void add(double factor, const Loading& other);
  [[nodiscard]] std::size_t bytes() const;
};

double dot(const Loading& one, const Loading& other);
/// The same sum, for each process.
std::vector<double> dot_by_process(const Loading& one, const Loading& other);

/// What a block's noise is made of: `spread` times its own, and in each lane a shift.
struct Steering {
  struct Shift {
    const Loading* shape = nullptr;
    double amount = 0;
  };
  double spread = 1;
  std::array<Shift, numeric::lane_count> shifts{};
};

}  // namespace hiss::noise
