// Statements: contributions, branches, loops and messages.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/tracing/tracer.hpp"

namespace hiss::compiler {

void Tracer::execute(const Statement& statement) {
  const Step step(*this, statement.place);
  switch (statement.kind) {
    case Statement::Kind::block:
      for (const Statement& inner : statement.body) execute(inner);
      break;
    case Statement::Kind::assign: {
      const Expression& target = statement.expressions[0];
      const Expression& value = statement.expressions[1];
      if (target.operands.empty() && module_.variables[target.index].is_array())
        return store_all(target.index, elements_of(value), value.place);
      return store(target, evaluate(value), value.type);
    }
    case Statement::Kind::contribute:
      return contribute(statement.expressions[0], statement.expressions[1]);
    case Statement::Kind::choice: return choose(statement, 0);
    case Statement::Kind::loop: return loop(statement);
    case Statement::Kind::initial: {
      // What it sets holds from then on, so it may as well run at every evaluation; see memory.hpp.
      const bool was_initial = std::exchange(is_initial_, true);
      for (const Statement& inner : statement.body) execute(inner);
      is_initial_ = was_initial;
      break;
    }
    case Statement::Kind::message: return remark(statement);
  }
}

/// A contribution of one kind discards those of the other kind before it.
void Tracer::contribute(const Expression& target, const Expression& value) {
  if (is_initial_) throw Fault{target.place, "a contribution cannot stand under an event"};
  const Quantity given = scaled(evaluate(value), graph_.literal(target.value));
  const bool is_potential = target.kind == Expression::Kind::potential;
  const int first = first_branch_slot + 3 * target.index;
  const int own = first + (is_potential ? 0 : 1), other = first + (is_potential ? 1 : 0);
  if (open_loops_ > 0 && slots_[other].charge != zero)
    throw Fault{target.place, "a loop on the bias cannot switch a branch that has a ddt"};
  const Id sum = graph_.add(slots_[own].value, given.value);
  set(own, {sum, graph_.add(slots_[own].charge, given.charge)});
  set(other, {});
  set(first + 2, {is_potential ? one : zero});
}

void Tracer::choose(const Statement& choice, std::size_t first) {
  for (std::size_t k = first; k < choice.expressions.size(); ++k) {
    const Id condition = graph_.truth(number(choice.expressions[k]));
    const Stage last_decided = choice.sets_potential ? Stage::varying : Stage::fixed;
    if (graph_.stage(condition) > last_decided) {
      const Step step(*this, choice.place);
      fork(
          condition, [&] { return execute(choice.body[k]), Quantity{}; },
          [&] { return choose(choice, k + 1), Quantity{}; });
      return;
    }
    if (graph_.decide(condition) != 0) return execute(choice.body[k]);
  }
  if (choice.body.size() > choice.expressions.size()) execute(choice.body.back());
}

/// Runs both sides, and selects what they give and what they write.
Quantity Tracer::fork(Id condition, const Side& yes, const Side& no) {
  if (graph_.stage(condition) <= Stage::fixed) return graph_.decide(condition) != 0 ? yes() : no();
  struct Outcome {
    int arm = 0;
    Quantity result;
    std::map<int, Quantity> written;
  };
  const auto run = [&](Id holds, const Side& side) {
    const Id outer_predicate =
        std::exchange(predicate_, graph_.apply(Op::logical_and, predicate_, holds));
    const int outer_arm = arm_;
    if (graph_.is_bias(condition)) {
      arm_ = static_cast<int>(arm_predicates_.size());
      arm_predicates_.push_back(predicate_);
    }
    const std::size_t mark = undo_.size();
    ++open_sides_;
    Outcome outcome{arm_, side()};
    for (const int slot : written_since(mark)) outcome.written[slot] = slots_[slot];
    undo_to(mark);
    --open_sides_;
    predicate_ = outer_predicate;
    arm_ = outer_arm;
    return outcome;
  };
  Outcome first = run(condition, yes);
  Outcome second = run(graph_.apply(Op::logical_not, condition), no);
  for (const auto& [slot, quantity] : first.written) second.written.emplace(slot, slots_[slot]);
  steps_ += second.written.size();

  const int branch = graph_.new_number();
  const auto merged = [&](Quantity a, Quantity b, bool is_sum) {
    if (a.charge == b.charge && a.arm == b.arm)
      return Quantity{graph_.select(condition, a.value, b.value, branch), a.charge, a.arm};
    if (!is_sum && a.arm != first.arm) a = {settle(a)};
    if (!is_sum && b.arm != second.arm) b = {settle(b)};
    const Id value = graph_.select(condition, a.value, b.value, branch);
    const Id charge = graph_.select(condition, a.charge, b.charge, branch);
    return Quantity{value, charge, is_sum || charge == zero ? 0 : arm_};
  };
  for (const auto& [slot, otherwise] : second.written) {
    const Quantity taken = first.written.emplace(slot, slots_[slot]).first->second;
    set(slot, merged(taken, otherwise, slot < first_variable_slot_));
  }
  return merged(first.result, second.result, false);
}

/// Passes that the parameters decide are unrolled.
void Tracer::loop(const Statement& loop) {
  const Statement* outer = std::exchange(innermost_loop_, &loop);
  while (true) {
    const Id condition = condition_only(loop.expressions[0]);
    if (graph_.is_bias(condition)) loop_on_bias(loop);
    evaluate(loop.expressions[0]);
    if (graph_.is_bias(condition) || graph_.decide(condition) == 0) break;
    for (const Statement& inner : loop.body) execute(inner);
  }
  innermost_loop_ = outer;
}

/// Without what a function in it may write.
Id Tracer::condition_only(const Expression& condition) {
  const std::size_t mark = undo_.size();
  ++open_sides_;
  const Id holds = graph_.truth(number(condition));
  undo_to(mark);
  --open_sides_;
  return holds;
}

/// Every slot that the body writes is carried. Which those are is found by trying.
void Tracer::loop_on_bias(const Statement& loop) {
  const Id most_passes = graph_.literal(limits::loop_passes);
  const auto pass = [&] {
    set(passes_slot, {graph_.add(slots_[passes_slot].value, one)});
    evaluate(loop.expressions[0]);
    for (const Statement& inner : loop.body) execute(inner);
    return Quantity{};
  };
  ++open_loops_;
  for (std::vector<int> carried{passes_slot};;) {
    const std::size_t mark = undo_.size();
    const int number = graph_.new_number();
    ++open_sides_;
    for (const int slot : carried) {
      if (slot >= first_variable_slot_) set(slot, {settle(slots_[slot])});
    }
    std::vector<Quantity> carries;
    for (const int slot : carried) {
      carries.push_back({graph_.carry(number, slots_[slot].value), slots_[slot].charge});
      set(slot, carries.back());
    }
    const Id is_wanted =
        graph_.apply(Op::logical_and, predicate_, condition_only(loop.expressions[0]));
    const Id goes_on = graph_.apply(Op::logical_and, is_wanted,
                                    graph_.apply(Op::less, carries[0].value, most_passes));
    fork(goes_on, pass, [] { return Quantity{}; });
    for (std::size_t k = 0; k < carried.size(); ++k)
      graph_.set_next(carries[k].value, slots_[carried[k]].value);
    const std::vector<int> written = written_since(mark);
    undo_to(mark);
    --open_sides_;

    const std::size_t known = carried.size();
    for (const int slot : written) {
      if (std::ranges::count(carried, slot) == 0) carried.push_back(slot);
    }
    if (carried.size() > known) continue;
    const Id repeat = graph_.apply(Op::repeat, goes_on, carries[0].value, number);
    for (std::size_t k = 0; k < known; ++k)
      set(carried[k], {graph_.apply(Op::leave, carries[k].value, repeat), carries[k].charge});
    break;
  }
  --open_loops_;
  raise(condition_only(loop.expressions[0]), loop.place,
        fmt::format("the loop has not ended after {} passes", limits::loop_passes));
}

/// Nothing is printed while a circuit runs, but an error there stops the path.
void Tracer::remark(const Statement& message) {
  Remark remark{message.severity, message.place, predicate_};
  std::vector<double> known;
  for (const Expression& argument : message.expressions) {
    const Id value = number(argument);
    remark.arguments.push_back(
        {graph_.is_bias(value) ? graph_.literal(NAN) : value, argument.type});
    known.push_back(graph_.stage(value) == Stage::literal ? graph_.value(value) : NAN);
  }
  if (!graph_.is_bias(predicate_)) {
    trace_.remarks.push_back(std::move(remark));
  } else if (message.severity == netlist::Severity::error) {
    raise(one, message.place, text_of(remark, module_, known));
  }
}

void Tracer::raise(Id condition, Place place, std::string text) {
  const Id happens = graph_.apply(Op::logical_and, predicate_, condition);
  if (happens == zero) return;
  if (!graph_.is_bias(happens)) {
    trace_.remarks.push_back({netlist::Severity::error, place, happens, std::move(text)});
    return;
  }
  trace_.faults.push_back({place, std::move(text)});
  const Id earlier = slots_[fault_slot].value;
  const Id is_first =
      graph_.apply(Op::logical_and, condition, graph_.apply(Op::equal, earlier, zero));
  const Id code = graph_.literal(static_cast<double>(trace_.faults.size()));
  set(fault_slot, {graph_.select(is_first, code, earlier)});
}

}  // namespace hiss::compiler
