#include "compiler/lanes/emitter.hpp"

#include <algorithm>
#include <map>

#include "compiler/lanes/stages.hpp"
#include "compiler/lanes/writer.hpp"
#include "numeric/lanes.hpp"

namespace hiss::compiler {
namespace {

/// A side that costs less is computed whether a lane needs it or not.
constexpr int least_cost_to_skip = 12;

class Emitter {
 public:
  Emitter(const Code& code, numeric::InstructionSet set, Form form)
      : code_(code),
        form_(form),
        regions_(schedule(code)),
        stages_(cut_into_stages(code, regions_)),
        out_(set, width_of(set, form)),
        values_(code.nodes.size()) {
    for (std::size_t slot = 0; slot < code.results.size(); ++slot) {
      if (code.results[slot] != Code::unwanted) slots_.emplace(code.results[slot], slot);
    }
    for (Id id = 0; id < std::ssize(code.nodes); ++id) {
      if (stages_.slot_of[id] >= std::ssize(code.results)) slots_.emplace(id, stages_.slot_of[id]);
    }
  }

  std::string run() {
    out_.line(
        "define void @kernel(i32 %stage, ptr noalias %constants, ptr noalias %controls, ptr "
        "noalias %results, "
        "double %time, double %static, ptr %rare) nounwind \"prefer-vector-width\"=\"512\" "
        "\"min-legal-vector-width\"=\"512\" {{");
    begin_block(out_.fresh('b'));
    out_.line("%first = alloca %r\n%second = alloca %r");
    out_.line("switch i32 %stage, label %stage0 [");
    for (int stage = 1; stage < stages_.count; ++stage)
      out_.line("i32 {0}, label %stage{0}", stage);
    out_.line("]");
    begin_block("%stage0");
    write_region(regions_[0], out_.all_lanes());
    for (const auto& [id, slot] : slots_) {
      if (arity_of(code_.nodes[id].op) == 0) store(id, slot);
    }
    out_.line("ret void\n}}");
    return std::move(out_.text);
  }

 private:
  using Value = Writer::Value;

  void begin_block(const Value& label) {
    out_.line("{}:", label.substr(1));
    block_ = label;
  }

  Value element(std::string_view array, std::size_t index) {
    return out_.value("getelementptr double, ptr {}, i64 {}", array, index * numeric::lane_count);
  }

  [[nodiscard]] std::size_t alignment() const { return pack_width(out_.set) * sizeof(double); }

  Value constant(int index) {
    const bool is_shared = form_ != Form::varied;
    const Value address = out_.value("getelementptr double, ptr %constants, i64 {}",
                                     is_shared ? index : index * out_.width);
    return is_shared ? out_.broadcast(out_.value("load double, ptr {}", address))
                     : out_.value("load %r, ptr {}", address);
  }

  void store(Id id, std::size_t slot) {
    const Value value = real(id);
    out_.line("store %r {}, ptr {}, align {}", value, element("%results", slot), alignment());
  }

  Value load(std::string_view array, std::size_t index) {
    return out_.value("load %r, ptr {}, align {}", element(array, index), alignment());
  }

  /// What lies in memory is read at each use, which costs no more than a spilled register would.
  Value real(Id id) {
    const Node& node = code_.nodes[id];
    switch (node.op) {
      case Op::literal: return out_.real(node.value);
      case Op::input: return constant(node.index);
      case Op::control: return load("%controls", node.index);
      case Op::time: return out_.broadcast("%time");
      case Op::is_static: return out_.broadcast("%static");
      default: break;
    }
    if (stages_.stage_of[id] < stage_) return load("%results", stages_.slot_of[id]);
    return gives_truth(node.op) ? out_.select(values_[id], out_.real(1), out_.real(0))
                                : values_[id];
  }

  Value mask(Id id) {
    if (gives_truth(code_.nodes[id].op) && stages_.stage_of[id] == stage_) return values_[id];
    return out_.compare("une", real(id), out_.real(0));
  }

  /// `lanes` are those whose results matter.
  void write_region(const Region& region, const Value& lanes) {
    auto child = region.children.begin();
    for (const Id id : region.nodes) {
      if (stages_.stage_of[id] > stage_) {
        out_.line("ret void");
        begin_block(fmt::format("%stage{}", ++stage_));
      }
      for (; child != region.children.end() && regions_[*child].anchor == id; ++child) {
        const Region& inner = regions_[*child];
        inner.kind == Region::Kind::loop ? write_loop(inner, lanes) : write_side(inner, lanes);
      }
      const Node& node = code_.nodes[id];
      if (node.op == Op::carry || node.op == Op::repeat) continue;
      values_[id] = write_node(node);
      for (auto [entry, end] = slots_.equal_range(id); entry != end; ++entry)
        store(id, entry->second);
    }
  }

  void write_side(const Region& side, const Value& outer_lanes) {
    if (side.cost < least_cost_to_skip) return write_region(side, outer_lanes);
    Value holds = mask(code_.nodes[side.anchor].operands[0]);
    if (!side.is_true) holds = out_.logic("xor", holds, out_.all_lanes());
    const Value lanes = out_.logic("and", outer_lanes, holds);
    const Value before = block_, inside = out_.fresh('b'), after = out_.fresh('b');
    out_.line("br i1 {}, label {}, label {}", out_.any(lanes), inside, after);
    begin_block(inside);
    write_region(side, lanes);
    const Value last = block_;
    out_.line("br label {}", after);
    begin_block(after);
    for (const Id id : side.results) {
      values_[id] =
          out_.value("phi {} [{}, {}], [undef, {}]", gives_truth(code_.nodes[id].op) ? "%m" : "%r",
                     values_[id], last, before);
    }
  }

  void write_loop(const Region& loop, const Value& lanes) {
    struct Carry {
      Id id;
      Value first, next;
    };
    std::vector<Carry> carries;
    for (const Id id : loop.nodes) {
      if (code_.nodes[id].op == Op::carry)
        carries.push_back({id, real(code_.nodes[id].operands[0]), out_.fresh()});
    }
    const Value before = block_, head = out_.fresh('b'), tail = out_.fresh('b'),
                after = out_.fresh('b');
    out_.line("br label {}", head);
    begin_block(head);
    for (const Carry& carry : carries)
      values_[carry.id] =
          out_.value("phi %r [{}, {}], [{}, {}]", carry.first, before, carry.next, tail);
    write_region(loop, lanes);
    out_.line("br label {}", tail);
    begin_block(tail);
    for (const Carry& carry : carries)
      out_.line("{} = bitcast %r {} to %r", carry.next, real(code_.nodes[carry.id].operands[1]));
    const Value going = out_.logic("and", lanes, mask(code_.nodes[loop.anchor].operands[0]));
    out_.line("br i1 {}, label {}, label {}", out_.any(going), head, after);
    begin_block(after);
  }

  Value write_node(const Node& node) {
    const auto [first, second, third] = node.operands;
    switch (node.op) {
      case Op::leave: return values_[first];
      case Op::logical_not: return out_.logic("xor", mask(first), out_.all_lanes());
      case Op::logical_and:
      case Op::logical_or: {
        const Value a = mask(first), b = mask(second);
        return out_.logic(node.op == Op::logical_and ? "and" : "or", a, b);
      }
      case Op::select: {
        const Value condition = mask(first), a = real(second), b = real(third);
        return out_.select(condition, a, b);
      }
      default: {
        const Value a = real(first), b = arity_of(node.op) > 1 ? real(second) : a;
        return write_function(node.op, a, b);
      }
    }
  }

  Value write_function(Op op, const Value& a, const Value& b) {
    switch (op) {
      case Op::negate: return out_.value("fneg %r {}", a);
      case Op::abs: return out_.intrinsic("fabs", a);
      case Op::sqrt: return out_.intrinsic("sqrt", a);
      case Op::floor: return write_floor(out_, a);
      case Op::exp: return write_exp(out_, a);
      case Op::log: return write_log(out_, a);
      case Op::tanh: return write_tanh(out_, a);
      case Op::power: return write_power(out_, a, b);
      case Op::add: return out_.arithmetic("fadd", a, b);
      case Op::subtract: return out_.arithmetic("fsub", a, b);
      case Op::multiply: return out_.arithmetic("fmul", a, b);
      case Op::divide: return out_.arithmetic("fdiv", a, b);
      case Op::min: return out_.select(out_.compare("olt", b, a), b, a);
      case Op::max: return out_.select(out_.compare("olt", a, b), b, a);
      case Op::less: return out_.compare("olt", a, b);
      case Op::less_equal: return out_.compare("ole", a, b);
      case Op::equal: return out_.compare("oeq", a, b);
      default:
        out_.line("store %r {}, ptr %first\nstore %r {}, ptr %second", a, b);
        out_.line("call void %rare(i32 {}, i32 {}, ptr %first, ptr %second)", static_cast<int>(op),
                  out_.width);
        return out_.value("load %r, ptr %first");
    }
  }

  const Code& code_;
  Form form_;
  std::vector<Region> regions_;
  Stages stages_;
  int stage_ = 0;
  Writer out_;
  std::vector<Value> values_;
  std::multimap<Id, std::size_t> slots_;  ///< of the results
  Value block_;
};

}  // namespace

std::string emit(const Code& code, numeric::InstructionSet set, Form form) {
  return Emitter(code, set, form).run();
}

}  // namespace hiss::compiler
