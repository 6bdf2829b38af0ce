#include "noise/loading.hpp"

#include <algorithm>
#include <numeric>

namespace hiss::noise {
namespace {

/// Adds the products of the two tracks to `sums`, process by process.
void add_products(const Track& one, const Track& other, double* sums) {
  const std::int64_t last = std::min(one.last(), other.last());
  for (std::int64_t cell = std::max(one.first(), other.first()); cell <= last; ++cell) {
    const float* left = one.at(cell);
    const float* right = other.at(cell);
    for (int k = 0; k < one.width(); ++k) sums[k] += static_cast<double>(left[k]) * right[k];
  }
}

}  // namespace

float* Track::reach(std::int64_t cell) {
  if (empty()) last_ = cell;
  if (cell > last_) {
    values_.insert(values_.begin(), (cell - last_) * width_, 0);
    last_ = cell;
  }
  values_.resize(std::max<std::size_t>(values_.size(), (last_ - cell + 1) * width_));
  return &values_[(last_ - cell) * width_];
}

void Track::scale(double factor) {
  for (float& value : values_) value = static_cast<float>(factor * value);
}

void Track::add(double factor, const Track& other) {
  for (std::int64_t cell = other.last(); cell >= other.first(); --cell) {
    float* own = reach(cell);
    const float* added = other.at(cell);
    for (int k = 0; k < width_; ++k) own[k] = static_cast<float>(own[k] + factor * added[k]);
  }
}

Track Track::delayed(std::int64_t cells, std::int64_t first, std::int64_t last) const {
  Track moved(width_);
  for (std::int64_t cell = std::min(last_ + cells, last);
       cell >= std::max(this->first() + cells, first); --cell)
    std::copy_n(at(cell - cells), width_, moved.reach(cell));
  return moved;
}

void Track::trim(double share) {
  if (empty()) return;
  double allowance = share * dot(*this, *this);
  std::size_t kept = values_.size();
  for (; kept > 0; --kept) {
    allowance -= static_cast<double>(values_[kept - 1]) * values_[kept - 1];
    if (allowance < 0) break;
  }
  values_.resize((kept + width_ - 1) / width_ * width_);
  values_.shrink_to_fit();
}

double dot(const Track& one, const Track& other) {
  std::vector<double> sums(one.width());
  add_products(one, other, sums.data());
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void Loading::scale(double factor) {
  white.scale(factor);
  gridded.scale(factor);
  for (Track& track : held) track.scale(factor);
}

void Loading::add(double factor, const Loading& other) {
  white.add(factor, other.white);
  gridded.add(factor, other.gridded);
  for (std::size_t k = 0; k < held.size(); ++k) held[k].add(factor, other.held[k]);
}

std::size_t Loading::bytes() const {
  std::size_t count = white.size() + gridded.size();
  for (const Track& track : held) count += track.size();
  return count * sizeof(float);
}

std::vector<double> dot_by_process(const Loading& one, const Loading& other) {
  const int white_count = one.white.width();
  std::vector<double> sums(white_count + one.held.size());
  add_products(one.white, other.white, sums.data());
  add_products(one.gridded, other.gridded, sums.data() + white_count);
  for (std::size_t k = 0; k < one.held.size(); ++k)
    add_products(one.held[k], other.held[k], &sums[white_count + k]);
  return sums;
}

double dot(const Loading& one, const Loading& other) {
  const std::vector<double> sums = dot_by_process(one, other);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace hiss::noise
