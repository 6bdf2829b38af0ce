// Variables, parameters and arrays in their slots.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/tracing/tracer.hpp"

namespace hiss::compiler {

using syntax::Type;

void Tracer::declare(int variable) {
  const syntax::Variable& declared = module_.variables[variable];
  Storage storage{0, 1};
  if (declared.is_array()) {
    const auto bound = [&](int k) {
      return std::round(graph_.decide(constant(declared.bounds[k], "the size of an array")));
    };
    storage.first_index = bound(0);
    const double span = bound(1) - storage.first_index;
    if (!(std::abs(span) < limits::array_size)) {
      throw Fault{declared.place,
                  fmt::format("an array has at most {} elements", limits::array_size)};
    }
    storage.size = static_cast<int>(std::abs(span)) + 1;
    storage.step = span < 0 ? -1 : 1;
  }
  storage.slot = static_cast<int>(slots_.size());
  if (storage.slot + storage.size > limits::values)
    throw Fault{declared.place, fmt::format("the variables hold over {} values", limits::values)};
  storage_[variable] = storage;
  slots_.resize(storage.slot + storage.size);
  initialise(variable);
  if (declared.parameter >= 0) take_inputs(variable);
}

void Tracer::initialise(int variable) {
  const syntax::Variable& declared = module_.variables[variable];
  const Storage& storage = storage_[variable];
  steps_ += storage.size;
  if (!declared.initial) {
    // A string that was never set is the empty one, which has the number 0.
    for (int k = 0; k < storage.size; ++k) set(storage.slot + k, {});
  } else if (declared.is_array()) {
    store_all(variable, elements_of(*declared.initial), declared.initial->place);
  } else {
    set(storage.slot,
        converted(evaluate(*declared.initial), declared.initial->type, declared.type));
  }
}

void Tracer::take_inputs(int variable) {
  const int first = module_.variables[variable].parameter;
  const Storage& storage = storage_[variable];
  for (int k = 0; k < storage.size; ++k) {
    const Id given = graph_.input(first + k, inputs_.values[first + k], inputs_.varies[first + k]);
    Id& value = slots_[storage.slot + k].value;
    value = graph_.apply(Op::given_or, given, value);
  }
  for (const syntax::Range& range : module_.parameters[first].ranges) {
    for (const Expression* end : {&range.low, &range.high})
      trace_.ranges[variable].push_back(constant(*end, "a range"));
  }
}

void Tracer::set(int slot, const Quantity& quantity) {
  if (is_initial_ && assumptions_.remembered.contains(slot)) return;
  if (open_sides_ > 0) undo_.emplace_back(slot, slots_[slot]);
  slots_[slot] = quantity;
  if (is_initial_) starts_[slot] = quantity;
}

void Tracer::undo_to(std::size_t mark) {
  for (; undo_.size() > mark; undo_.pop_back()) slots_[undo_.back().first] = undo_.back().second;
}

std::vector<int> Tracer::written_since(std::size_t mark) const {
  std::vector<int> slots;
  for (std::size_t k = mark; k < undo_.size(); ++k) slots.push_back(undo_[k].first);
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
  return slots;
}

/// A rate that is used only on one side of a branch is no longer the rate of a charge: that charge
/// would jump where the branch changes sides.
Quantity Tracer::read(int slot) {
  const Quantity quantity = slots_[slot];
  return quantity.arm == arm_ ? quantity : Quantity{settle(quantity)};
}

/// From the first element. An index that is not whole is rounded.
Id Tracer::offset_of(const Expression& element) {
  const Storage& storage = storage_[element.index];
  const Expression& subscript = element.operands[0];
  const Id index = converted({number(subscript)}, subscript.type, Type::integer).value;
  const Id from_first = graph_.subtract(index, graph_.literal(storage.first_index));
  const Id offset = storage.step < 0 ? graph_.negate(from_first) : from_first;
  const Id is_past_first = graph_.apply(Op::less_equal, zero, offset);
  const Id is_inside = graph_.apply(Op::logical_and, is_past_first,
                                    graph_.apply(Op::less, offset, graph_.literal(storage.size)));
  if (is_inside != one) {
    raise(graph_.apply(Op::logical_not, is_inside), element.place,
          fmt::format("the index lies outside the array {}[{}:{}]",
                      module_.variables[element.index].name, storage.first_index,
                      storage.first_index + storage.step * (storage.size - 1)));
  }
  if (graph_.stage(offset) > Stage::fixed) {
    steps_ += storage.size;
    return offset;
  }
  return graph_.decide(is_inside) != 0 ? graph_.literal(graph_.decide(offset)) : zero;
}

Quantity Tracer::load(const Expression& variable) {
  const Storage& storage = storage_[variable.index];
  if (variable.operands.empty()) return read(storage.slot);
  const Id offset = offset_of(variable);
  if (graph_.stage(offset) == Stage::literal)
    return read(storage.slot + static_cast<int>(graph_.value(offset)));
  Id value = settle(slots_[storage.slot]);
  for (int k = 1; k < storage.size; ++k) {
    const Id is_meant = graph_.apply(Op::equal, offset, graph_.literal(k));
    value = graph_.select(is_meant, settle(slots_[storage.slot + k]), value);
  }
  return {value};
}

void Tracer::store(const Expression& variable, const Quantity& quantity, Type type) {
  const Storage& storage = storage_[variable.index];
  const Quantity stored = converted(quantity, type, variable.type);
  if (variable.operands.empty()) return set(storage.slot, stored);
  const Id offset = offset_of(variable);
  if (graph_.stage(offset) == Stage::literal)
    return set(storage.slot + static_cast<int>(graph_.value(offset)), stored);
  const Id value = settle(stored);
  for (int k = 0; k < storage.size; ++k) {
    const Id is_meant = graph_.apply(Op::equal, offset, graph_.literal(k));
    set(storage.slot + k, {graph_.select(is_meant, value, settle(slots_[storage.slot + k]))});
  }
}

std::vector<Id> Tracer::elements_of(const Expression& array) {
  std::vector<Id> elements;
  if (array.kind == Expression::Kind::list) {
    for (const Expression& element : array.operands) elements.push_back(number(element));
  } else if (array.kind == Expression::Kind::variable && array.operands.empty()) {
    const Storage& storage = storage_[array.index];
    steps_ += storage.size;
    for (int k = 0; k < storage.size; ++k) elements.push_back(settle(slots_[storage.slot + k]));
  } else {
    throw Fault{array.place, "an array must stand here"};
  }
  return elements;
}

void Tracer::store_all(int variable, const std::vector<Id>& elements, Place place) {
  const Storage& storage = storage_[variable];
  const syntax::Variable& declared = module_.variables[variable];
  if (std::ssize(elements) != storage.size) {
    throw Fault{place, fmt::format("this has {} elements, and the array '{}' has {}",
                                   elements.size(), declared.name, storage.size)};
  }
  for (int k = 0; k < storage.size; ++k)
    set(storage.slot + k, converted({elements[k]}, Type::real, declared.type));
}

/// A half is rounded away from 0.
Quantity Tracer::converted(const Quantity& quantity, Type from, Type to) {
  if (to != Type::integer || from == to) return quantity;
  const Id value = settle(quantity);
  const Id size =
      graph_.apply(Op::floor, graph_.add(graph_.apply(Op::abs, value), graph_.literal(0.5)));
  const Id is_negative = graph_.apply(Op::less, value, zero);
  return {graph_.select(is_negative, graph_.negate(size), size)};
}

}  // namespace hiss::compiler
