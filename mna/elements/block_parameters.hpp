// The parameters of an A card. There are dozens of kinds of block with a few parameters each, so
// each kind asks for its own by name, and those that it never asks for get a warning.
#pragma once

#include <set>

#include "mna/site.hpp"

namespace hiss::mna {

class BlockParameters {
 public:
  explicit BlockParameters(const Site& site) : site_(site), model_(*site.element().model) {}

  double number(std::string_view name, double fallback = unset);
  bool flag(std::string_view name, bool fallback = false) {
    return number(name, fallback ? 1 : 0) != 0;
  }
  /// A time, a width or the like.
  double non_negative(std::string_view name, double fallback);
  double positive(std::string_view name, double fallback);

  /// Empty if it is not given.
  std::vector<double> list(std::string_view name);
  /// One number for each of `count` inputs.
  std::vector<double> list(std::string_view name, std::size_t count, double fallback);

  /// Takes those that have no effect here.
  void pass_over(std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) asked_.emplace(name);
  }
  void warn_of_the_rest() const;

 private:
  const Site& site_;
  const netlist::Model& model_;
  std::set<std::string, std::less<>> asked_;
};

}  // namespace hiss::mna
