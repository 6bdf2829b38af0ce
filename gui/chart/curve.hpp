// A function given by points. It shares the arrays of its result, so that the deviation and the
// bands of a million points cost no memory.
#pragma once

#include <memory>

#include "results/result.hpp"

namespace hiss::gui {

using Data = std::shared_ptr<const results::Series>;

inline Data data_of(results::Series values) {
  return std::make_shared<const results::Series>(std::move(values));
}

/// y = base - reference + weight * spread, over ascending x.
struct Curve {
  Data x, base;
  Data reference, spread;  ///< either may be null
  double weight = 0;

  [[nodiscard]] std::size_t size() const { return base ? base->size() : 0; }

  [[nodiscard]] double y(std::size_t k) const {
    const double difference = (*base)[k] - (reference ? (*reference)[k] : 0);
    return difference + (spread ? weight * (*spread)[k] : 0);
  }

  /// Linear between points; NaN outside them.
  [[nodiscard]] double at(double position) const;
};

/// The index of the value closest to `position` in an ascending series that is not empty.
std::size_t nearest_index(const results::Series& ascending, double position);

}  // namespace hiss::gui
