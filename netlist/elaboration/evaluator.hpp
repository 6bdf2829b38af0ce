// Lowers formulas to expressions: puts in parameters and user functions, and folds constants.
#pragma once

#include "netlist/elaboration/context.hpp"
#include "netlist/elaboration/functions.hpp"

namespace hiss::netlist {

/// Works for one element, parameter or card in one scope. Every member may throw a Fault.
class Evaluator {
 public:
  /// Random variables that the formulas call for are named after `owner`.
  Evaluator(Context& context, Scope& scope, std::string_view owner)
      : context_(context), scope_(scope), owner_(owner) {}

  /// A finite constant.
  double number(const Formula& formula);

  /// The value of an R, C or L, or a gain: it may depend on signals and time, but has no noise.
  Expression value(const Formula& formula);

  /// The law of a behavioural source: noise may enter it linearly, and constants are guarded.
  Expression law(const Formula& formula);

  /// A function of time and of signals that the netlist has already.
  Expression observation(const Formula& formula);

  /// The same, which may also use the results of earlier measures.
  Expression measured(const Formula& formula);

  /// A function of one name, such as s or freq, which becomes variable 0. It may read signals.
  Expression function_of(std::string_view name, const Formula& formula);

  /// A function of the results of earlier measures.
  Expression of_measures(const Formula& formula);

  /// Gives a name a meaning in the formulas that follow.
  void define(std::string_view name, Expression meaning);

  /// Whether any formula so far depended on a random variable.
  [[nodiscard]] bool is_random() const { return is_random_; }

  /// A call of rand, random or white.
  struct RandomCall {
    Expression pattern;  ///< what stands for it in the tree
    Expression argument;
    Span name;
  };
  [[nodiscard]] const std::vector<RandomCall>& random_calls() const { return random_calls_; }

 private:
  enum class Use { value, law, observation, measured, measures, function };

  /// The arguments of the user function whose body is being lowered.
  struct Frame {
    const FunctionCard* function = nullptr;
    std::vector<std::pair<std::string_view, Expression>> names;
    const Frame* caller = nullptr;
  };

  Expression lower_for(Use use, const Formula& formula);
  Expression lower(const Formula& formula, const Frame& frame);
  Expression lower_name(const Formula& name, const Frame& frame);
  Expression lower_signal(const Formula& signal);
  Expression lower_call(const Formula& call, const Frame& frame);
  Expression lower_power(Span name);
  Expression lower_delay(const Formula& call, const Frame& frame);
  Expression call_function(const FunctionCard& function, const Formula& call,
                           std::vector<Expression> operands, const Frame& caller);
  Expression call_builtin(const Formula& call, std::vector<Expression> operands);
  Binding* find_parameter(const Formula& name);
  Expression value_of(Binding& binding, const Formula& name);
  Expression builtin_name(const Formula& name);
  double literal(const Formula& number);
  double leading_value(Span text);
  double draw(RandomVariable::Law law, Span where);
  void explain_power(const Formula& call, std::span<const Expression> operands);

  Context& context_;
  Scope& scope_;
  std::string_view owner_;
  const Binding* defining_ = nullptr;  ///< the parameter whose formula this is
  Frame outermost_;
  Use use_ = Use::value;
  std::string_view free_name_;  ///< of `function_of`
  std::vector<RandomCall> random_calls_;
  int delays_ = 0;
  bool is_random_ = false;
  bool has_noise_ = false;
};

/// Throws a Fault unless the tree is a + b1 n1 + b2 n2 + ... in its noises n.
void require_linear_noise(const Expression& law, Span where);

/// Puts noise sources in the place of those of the calls that stand for noise.
Expression with_random_sources(const Expression& law, std::span<const Evaluator::RandomCall> calls,
                               const Element& owner, Context& context);

/// Gives its kind to an element B, E, F, G or H that has its nodes and parameters.
void make_controlled_source(const ControlledCard& card, Span name, Element& element,
                            Evaluator& evaluator, Scope& scope, Context& context);

std::vector<Transfer> make_transfers(const TransferCard& card, Evaluator& evaluator);

/// Takes a parameter out of the list.
std::optional<double> extract(std::vector<Parameter>& parameters, std::string_view name);

/// Takes the source's own parameters (r, td...) out of `parameters`.
IndependentSource make_independent_source(const SourceCard& card,
                                          std::vector<Parameter>& parameters, Evaluator& evaluator,
                                          Context& context);

}  // namespace hiss::netlist
