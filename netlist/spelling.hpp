// Finds the name that a misspelt one was probably meant to be.
#pragma once

#include <string>
#include <string_view>

namespace hiss::netlist {

class NearestName {
 public:
  explicit NearestName(std::string_view misspelt);

  /// The candidate must outlive this object. Of two that are equally near, one of the same
  /// length wins, and then the first in the alphabet.
  void consider(std::string_view candidate);

  /// "; did you mean 'name'?", or nothing if no candidate came near.
  [[nodiscard]] std::string hint() const;

 private:
  std::string_view misspelt_;
  std::string_view best_;
  std::size_t distance_;
};

}  // namespace hiss::netlist
