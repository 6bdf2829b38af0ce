// Builds IR for one instance, whose parameters it knows.
//
// Equal operations are made once, and simple ones are folded. Whatever is concluded from the value
// of a parameter is noted as a decision, so the IR holds for every instance that decides alike.
#pragma once

#include <optional>
#include <unordered_set>
#include <utility>

#include "compiler/ir/code.hpp"

namespace hiss::compiler {

/// When a value is known.
enum class Stage : std::uint8_t {
  literal,
  fixed,    ///< at set-up, and the same for all paths
  varying,  ///< at set-up, for each path
  bias,
};

/// Two unknowns of a module; 0 is ground.
struct Ends {
  int plus = 0;
  int minus = 0;

  auto operator<=>(const Ends&) const = default;  // NOLINT(modernize-use-nullptr): it sees a 0 here
};

/// Thrown when a graph outgrows its limit.
struct TooLarge {};

class Graph {
 public:
  static constexpr Id zero = 0, one = 1;

  Graph();

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  [[nodiscard]] Node operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] Stage stage(Id id) const { return stages_[id]; }
  [[nodiscard]] bool is_bias(Id id) const { return stages_[id] == Stage::bias; }

  Id literal(double value);
  Id input(int index, double value, bool varies);
  /// Time, is_static, noise or memory.
  Id leaf(Op op, int index = 0);
  Id control(Ends ends);
  [[nodiscard]] static Ends ends_of(const Node& control);

  Id apply(Op op, Id a, Id b = zero, int index = 0);
  /// Selects of one `branch` end one branch of the text, and lane code may skip either side.
  Id select(Id condition, Id a, Id b, int branch = 0);
  /// 1 where `a` is not 0.
  Id truth(Id a);
  int new_number() { return ++numbers_; }

  Id add(Id a, Id b) { return apply(Op::add, a, b); }
  Id subtract(Id a, Id b) { return apply(Op::subtract, a, b); }
  Id multiply(Id a, Id b) { return apply(Op::multiply, a, b); }
  Id divide(Id a, Id b) { return apply(Op::divide, a, b); }
  Id negate(Id a) { return apply(Op::negate, a); }

  /// Its next value is given later.
  Id carry(int loop, Id first);
  void set_next(Id carry, Id next) { nodes_[carry].operands[1] = next; }

  /// The value of a node that does not depend on the bias.
  double decide(Id id);
  /// Whether the node is the same for all paths, and has that value.
  bool is(Id id, double value);
  [[nodiscard]] const std::vector<Id>& decisions() const { return decisions_; }
  [[nodiscard]] double value(Id id) const { return values_[id]; }

  /// From here on, nodes of the bias are made anew, so that they stand in the order of their use.
  void start_pass();

 private:
  struct Entry {
    Id id = -1;  ///< if it is free
    std::uint32_t hash = 0;
  };

  Id append(const Node& node, Stage stage, double value);
  Id intern(const Node& node, Stage stage, double value = 0);
  void rehash(std::size_t size);
  std::optional<Id> fold(Op op, Id a, Id b);
  std::optional<Id> fold_arithmetic(Op op, Id a, Id b);
  std::optional<Id> fold_power(Id base, Id exponent);
  std::optional<Id> fold_flag(Op op, Id a, Id b);

  std::vector<Node> nodes_;
  std::vector<Stage> stages_;
  std::vector<double> values_;
  std::vector<Entry> table_;  ///< with open addressing
  std::size_t table_count_ = 0;
  Id pass_start_ = 0;
  std::vector<Id> decisions_;
  std::unordered_set<Id> decided_;
  int numbers_ = 0;
};

}  // namespace hiss::compiler
