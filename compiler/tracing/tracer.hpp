// The machine behind `trace`. Every variable and every branch's sum has a slot that holds a node.
#pragma once

#include <functional>
#include <map>

#include "compiler/tracing/trace.hpp"

namespace hiss::compiler {

class Tracer {
 public:
  Tracer(const syntax::Module& module, const Inputs& inputs, const Assumptions& assumptions,
         Graph& graph);

  Trace run();

 private:
  using Expression = syntax::Expression;
  using Statement = syntax::Statement;
  using Side = std::function<Quantity()>;
  static constexpr Id zero = Graph::zero, one = Graph::one;

  /// The first slots. Each branch has three after them: potential, flow and is_potential.
  enum Slot { fault_slot, passes_slot, first_branch_slot };

  struct Storage {
    int slot = 0;
    int size = 0;
    double first_index = 0, step = 1;
  };

  /// Counts a step, and a level of depth while it lives.
  class Step {
   public:
    Step(Tracer& tracer, const Place& place);
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    ~Step() { --tracer_.depth_; }

   private:
    Tracer& tracer_;
  };

  // storage.cpp
  void declare(int variable);
  void initialise(int variable);
  void take_inputs(int variable);
  void set(int slot, const Quantity& quantity);
  void undo_to(std::size_t mark);
  [[nodiscard]] std::vector<int> written_since(std::size_t mark) const;
  Quantity read(int slot);
  Id offset_of(const Expression& element);
  Quantity load(const Expression& variable);
  void store(const Expression& variable, const Quantity& quantity, syntax::Type type);
  std::vector<Id> elements_of(const Expression& array);
  void store_all(int variable, const std::vector<Id>& elements, Place place);
  Quantity converted(const Quantity& quantity, syntax::Type from, syntax::Type to);

  // flow.cpp
  void execute(const Statement& statement);
  void contribute(const Expression& target, const Expression& value);
  void choose(const Statement& choice, std::size_t first);
  Quantity fork(Id condition, const Side& yes, const Side& no);
  void loop(const Statement& loop);
  void loop_on_bias(const Statement& loop);
  Id condition_only(const Expression& condition);
  void remark(const Statement& message);
  void raise(Id condition, Place place, std::string text);

  // values.cpp
  Quantity evaluate(const Expression& expression);
  Id number(const Expression& expression) { return settle(evaluate(expression)); }
  Quantity operate(const Expression& expression);
  Quantity scaled(const Quantity& quantity, Id factor);
  Quantity call(const Expression& expression);
  [[nodiscard]] Ends unknowns_of(const Expression& probe) const;

  // operators.cpp
  Quantity intrinsic(const Expression& expression);
  Id settle(const Quantity& quantity);
  int add_state(Trace::State::Kind kind);
  Id state(int number);
  Id integral(const Expression& call);
  Id partial(const Expression& call);
  Id laplace(const Expression& call);
  std::vector<Id> polynomial(const Expression& array, bool has_roots);
  Id noise(const Expression& call);
  void note_junction(Id argument, Id scale, Id onset);
  Id constant(const Expression& expression, std::string_view what);

  const syntax::Module& module_;
  const Inputs& inputs_;
  const Assumptions& assumptions_;
  Graph& graph_;
  const Numbering numbering_;
  Trace trace_;

  std::vector<Storage> storage_;  ///< by variable
  std::vector<Quantity> slots_;
  std::vector<Quantity> starts_;  ///< of the slots, or what @(initial_step) gave them
  int first_variable_slot_;
  std::vector<std::pair<int, Quantity>> undo_;  ///< old values, while a side or a loop is open

  Id predicate_ = one;  ///< holds where the present statement is reached
  int arm_ = 0;
  std::vector<Id> arm_predicates_{one};
  std::map<std::pair<Id, int>, Id> rates_;  ///< the state for a charge in an arm
  int open_sides_ = 0, open_loops_ = 0;
  bool is_initial_ = false;
  std::size_t steps_ = 0;
  int depth_ = 0;
  const Statement* innermost_loop_ = nullptr;
};

}  // namespace hiss::compiler
