// Where dialects give one name different meanings, the meaning is ngspice's.
#include "netlist/elaboration/functions.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <unordered_map>

#include "netlist/limits.hpp"
#include "netlist/reading/dialect.hpp"
#include "netlist/spelling.hpp"

namespace hiss::netlist {
namespace {

constexpr double boltzmann = 1.380649e-23;
constexpr double elementary_charge = 1.602176634e-19;

namespace builtins {

using algebra::call;
using algebra::Term;
using Op = Operation;
using In = const Arguments&;

template <Op Function>
Term unary(In a) {
  return call(Function, a[0]);
}

template <Op Function>
Term binary(In a) {
  return call(Function, a[0], a[1]);
}

template <Op Function>
Term folded(In a) {
  Term result = a[0];
  for (std::size_t i = 1; i < a.size(); ++i) result = call(Function, result, a[i]);
  return result;
}

Term is_false(const Term& x) { return equal(x, 0); }
Term is_true(const Term& x) { return is_false(is_false(x)); }
Term step(const Term& x) { return (call(Op::sign, x) + 1) / 2; }
Term truncated(const Term& x) { return select(x < 0, call(Op::ceil, x), call(Op::floor, x)); }
Term common_log(const Term& x) { return call(Op::log, x) / std::numbers::ln10; }

Term clamped(const Term& x, const Term& one_end, const Term& other_end) {
  return call(Op::min, call(Op::max, x, call(Op::min, one_end, other_end)),
              call(Op::max, one_end, other_end));
}

Term is_odd(const Term& x) { return equal(x - 2 * call(Op::floor, x / 2), 1); }

/// A half goes to the even neighbour.
Term nearest_integer(In a) {
  const Term up = call(Op::floor, a[0] + 0.5);
  return up - equal(up - a[0], 0.5) * is_odd(up);
}

Term signed_power(In a) {
  const Term magnitude = binary<Op::power>(a);
  return select(a[0] < 0, -magnitude, magnitude);
}

bool is_law(In a) { return a.in_law || a.values[0]->operation != Op::constant; }

Term pow(In a) {
  const Term magnitude = binary<Op::power>(a);
  return is_law(a) ? magnitude : select((a[0] < 0) * is_odd(a[1]), -magnitude, magnitude);
}

Term pwr(In a) { return is_law(a) ? signed_power(a) : binary<Op::power>(a); }

Term choice(In a) { return select(a[0], a[1], a.size() > 2 ? a[2] : 0); }

template <Ends Kind>
Term table(In a) {
  return piecewise_linear(a[0], a.values.subspan(1), Kind, a.where);
}

/// idt(x, initial value) or flicker_noise(density, exponent).
template <Op Function, int Default>
Term with_constant(In a) {
  if (a.size() > 1 && a.values[1]->operation != Op::constant) {
    fail(a.where, "the second argument must be a constant");
  }
  return call(Function, a[0], a.size() > 1 ? a[1] : Default);
}

/// The same number in [0, 1) for the same whole n, with no pattern that a circuit could see.
Term scrambled(const Term& n) {
  const Term spread = 43758.5453 * call(Op::sin, 12.9898 * n + 78.233);
  return spread - call(Op::floor, spread);
}

Term stepped_pattern(In a) { return scrambled(call(Op::floor, a[0])); }

Term smooth_pattern(In a) {
  const Term n = call(Op::floor, a[0]);
  const Term share = a[0] - n;
  const Term from = scrambled(n);
  return from + (scrambled(n + 1) - from) * share * share * (3 - 2 * share);
}

/// idtmod(x, initial value, modulus, offset)
Term circular_integral(In a) {
  Term sum = with_constant<Op::integral, 0>(a);
  if (a.size() < 3) return sum;
  const Term offset = a.size() > 3 ? a[3] : 0;
  return sum - a[2] * call(Op::floor, (sum - offset) / a[2]);
}

bool positive(double x, double /*unused*/) { return x > 0; }
bool within_one(double x, double /*unused*/) { return std::abs(x) <= 1; }
bool divisor(double /*unused*/, double y) { return y != 0; }
bool finite_power(double x, double y) { return x != 0 || y >= 0; }

constexpr std::size_t any = std::numeric_limits<std::size_t>::max();
constexpr std::size_t longest_fold = limits::expression_depth;

struct Entry {
  std::string_view name;
  Builtin function;
};

constexpr auto entries = std::to_array<Entry>({
    {"+", {1, 2, [](In a) { return a.size() == 1 ? a[0] : a[0] + a[1]; }}},
    {"-", {1, 2, [](In a) { return a.size() == 1 ? -a[0] : a[0] - a[1]; }}},
    {"*", {2, 2, binary<Op::multiply>}},
    {"/", {2, 2, binary<Op::divide>, divisor}},
    {"%", {2, 2, [](In a) { return a[0] - a[1] * truncated(a[0] / a[1]); }, divisor}},
    {"\\", {2, 2, [](In a) { return truncated(a[0] / a[1]); }, divisor}},
    {"**", {2, 2, binary<Op::power>, finite_power}},
    {"<", {2, 2, binary<Op::less>}},
    {"<=", {2, 2, binary<Op::less_equal>}},
    {">", {2, 2, [](In a) { return a[1] < a[0]; }}},
    {">=", {2, 2, [](In a) { return a[1] <= a[0]; }}},
    {"==", {2, 2, binary<Op::equal>}},
    {"!=", {2, 2, [](In a) { return is_false(equal(a[0], a[1])); }}},
    {"!", {1, 1, [](In a) { return is_false(a[0]); }}},
    {"&&", {2, 2, [](In a) { return select(a[0], is_true(a[1]), 0); }}},
    {"||", {2, 2, [](In a) { return select(a[0], 1, is_true(a[1])); }}},
    {"xor", {2, 2, [](In a) { return equal(is_false(a[0]), is_true(a[1])); }}},
    {"if", {2, 3, choice}},

    {"abs", {1, 1, unary<Op::abs>}},
    {"sgn", {1, 1, unary<Op::sign>}},
    {"floor", {1, 1, unary<Op::floor>}},
    {"ceil", {1, 1, unary<Op::ceil>}},
    {"int", {1, 1, [](In a) { return truncated(a[0]); }}},
    {"nint", {1, 1, nearest_integer}},
    {"round", {1, 1, [](In a) { return truncated(a[0] + call(Op::sign, a[0]) / 2); }}},
    {"min", {2, longest_fold, folded<Op::min>}},
    {"max", {2, longest_fold, folded<Op::max>}},
    {"limit", {3, 3, [](In a) { return clamped(a[0], a[1], a[2]); }}},
    {"uplim", {3, 3, [](In a) { return rounded_min(a[0], a[1], a[2]); }}},
    {"dnlim", {3, 3, [](In a) { return rounded_max(a[0], a[1], a[2]); }}},
    {"rand", {1, 1, stepped_pattern}},
    {"random", {1, 1, smooth_pattern}},
    {"white", {1, 1, [](In a) { return smooth_pattern(a) - 0.5; }}},
    {"smallsig", {0, 0, [](In) { return Term(0); }}},  // whether this is an AC analysis
    {"par", {1, 1, [](In a) { return a[0]; }}},

    {"sqr", {1, 1, [](In a) { return a[0] * a[0]; }}},
    {"sqrt", {1, 1, unary<Op::sqrt>, [](double x, double) { return x >= 0; }}},
    {"hypot", {2, 2, [](In a) { return call(Op::sqrt, a[0] * a[0] + a[1] * a[1]); }}},
    {"pow", {2, 2, pow, finite_power}},
    {"pwr", {2, 2, pwr, finite_power}},
    {unsigned_power, {2, 2, binary<Op::power>, finite_power}},
    {"pwrs", {2, 2, signed_power, finite_power}},
    {"exp", {1, 1, unary<Op::exp>, [](double x, double) { return x <= exp_limit; }}},
    {"log", {1, 1, unary<Op::log>, positive}},
    {"log10", {1, 1, [](In a) { return common_log(a[0]); }, positive}},
    {"log2", {1, 1, [](In a) { return call(Op::log, a[0]) / std::numbers::ln2; }, positive}},
    {"db",
     {1, 1, [](In a) { return 20 * common_log(call(Op::abs, a[0])); },
      [](double x, double) { return x != 0; }}},

    {"sin", {1, 1, unary<Op::sin>}},
    {"cos", {1, 1, unary<Op::cos>}},
    {"tan", {1, 1, unary<Op::tan>}},
    {"asin", {1, 1, unary<Op::asin>, within_one}},
    {"acos", {1, 1, unary<Op::acos>, within_one}},
    {"atan", {1, 1, unary<Op::atan>}},
    {"atan2", {2, 2, binary<Op::atan2>}},
    {"sinh", {1, 1, unary<Op::sinh>}},
    {"cosh", {1, 1, unary<Op::cosh>}},
    {"tanh", {1, 1, unary<Op::tanh>}},
    {"asinh", {1, 1, unary<Op::asinh>}},
    {"acosh", {1, 1, unary<Op::acosh>, [](double x, double) { return x >= 1; }}},
    {"atanh", {1, 1, unary<Op::atanh>, [](double x, double) { return std::abs(x) < 1; }}},

    {"u", {1, 1, [](In a) { return step(a[0]); }}},
    {"u2", {1, 1, [](In a) { return clamped(a[0], 0, 1); }}},
    {"uramp", {1, 1, [](In a) { return call(Op::max, a[0], 0); }}},
    {"buf", {1, 1, [](In a) { return 0.5 < a[0]; }}},
    {"inv", {1, 1, [](In a) { return a[0] <= 0.5; }}},
    {"eq0", {1, 1, [](In a) { return is_false(a[0]); }}},
    {"ne0", {1, 1, [](In a) { return is_true(a[0]); }}},
    {"gt0", {1, 1, [](In a) { return 0 < a[0]; }}},
    {"ge0", {1, 1, [](In a) { return 0 <= a[0]; }}},
    {"lt0", {1, 1, [](In a) { return a[0] < 0; }}},
    {"le0", {1, 1, [](In a) { return a[0] <= 0; }}},
    {"table", {3, any, table<Ends::held>}},
    {"pwl", {5, any, table<Ends::extended>}},

    {"ddt", {1, 1, unary<Op::derivative>}},
    {"idt", {1, 2, with_constant<Op::integral, 0>}},
    {"idtmod", {1, 4, circular_integral}},
    {"white_noise", {1, 1, unary<Op::white_noise>}},
    {"flicker_noise", {1, 2, with_constant<Op::flicker_noise, 1>}},
});

constexpr auto synonyms = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"^", "**"},   {"=", "=="},        {"<>", "!="},       {"~", "!"},
    {"&", "&&"},   {"|", "||"},        {"?", "if"},        {"ternary_fcn", "if"},
    {"mod", "%"},  {"fabs", "abs"},    {"sign", "sgn"},    {"square", "sqr"},
    {"ln", "log"}, {"arcsin", "asin"}, {"arccos", "acos"}, {"arctan", "atan"},
    {"stp", "u"},  {"tbl", "table"},   {"sdt", "idt"},
});

const std::unordered_map<std::string_view, const Builtin*>& by_name() {
  static const auto index = [] {
    std::unordered_map<std::string_view, const Builtin*> functions;
    for (const Entry& entry : entries) functions[entry.name] = &entry.function;
    for (const auto& [synonym, name] : synonyms) functions[synonym] = functions.at(name);
    return functions;
  }();
  return index;
}

struct RandomEntry {
  std::string_view name;
  std::size_t arguments = 0;
  RandomFunction function;
};

Term sigmas(In a) {
  if (a.values[2]->operation == Op::constant && a.values[2]->value == 0)
    fail(a.where, "the number of sigmas cannot be zero");
  return a[2];
}

Term absolute_spread(In a) { return a[0] + a[1] * a[2]; }
Term relative_spread(In a) { return a[0] + a[0] * a[1] * a[2]; }
Term centred_spread(In a) { return a[0] * a[1]; }

using enum RandomVariable::Law;
constexpr auto random_entries = std::to_array<RandomEntry>({
    {"agauss", 3, {normal, [](In a) { return a[0] + a[1] / sigmas(a) * a[3]; }}},
    {"gauss", 3, {normal, [](In a) { return a[0] + a[0] * a[1] / sigmas(a) * a[3]; }}},
    {"agauss", 2, {normal, absolute_spread}},
    {"gauss", 2, {normal, relative_spread}},
    {"aunif", 2, {uniform, absolute_spread}},
    {"unif", 2, {uniform, relative_spread}},
    {"limit", 2, {two_point, absolute_spread}},
    // LTspice's.
    {"gauss", 1, {normal, centred_spread}},
    {"flat", 1, {uniform, centred_spread}},
    {"mc", 2, {uniform, relative_spread}},
});

}  // namespace builtins
}  // namespace

const Builtin* find_builtin(std::string_view name) {
  const auto found = builtins::by_name().find(name);
  return found != builtins::by_name().end() ? found->second : nullptr;
}

const RandomFunction* find_random_function(std::string_view name, std::size_t arguments) {
  for (const builtins::RandomEntry& entry : builtins::random_entries) {
    if (entry.arguments == arguments && entry.name == name) return &entry.function;
  }
  return nullptr;
}

std::string unknown_function_message(std::string_view name) {
  if (is_one_of(name, {"laplace", "ddx", "slew", "transition", "tablefile", "schedule"})) {
    return fmt::format("the function {}() is not supported", name);
  }
  NearestName nearest(name);
  for (const builtins::RandomEntry& entry : builtins::random_entries) {
    if (entry.name == name) return fmt::format("{}() takes {} arguments", name, entry.arguments);
    nearest.consider(entry.name);
  }
  for (const builtins::Entry& entry : builtins::entries) nearest.consider(entry.name);
  return fmt::format("unknown function '{}'{}", name, nearest.hint());
}

double thermal_voltage(double celsius) {
  return boltzmann * (celsius + 273.15) / elementary_charge;
}

std::optional<double> find_constant(std::string_view name) {
  if (name == "pi") return std::numbers::pi;
  if (name == "twopi") return 2 * std::numbers::pi;
  if (name == "e") return std::numbers::e;
  if (name == "true") return 1;
  if (name == "false") return 0;
  if (name == "hertz") return 0;  // the frequency of an AC analysis
  if (name == "kelvin") return -273.15;
  if (name == "boltz") return boltzmann;
  if (name == "echarge") return elementary_charge;
  if (name == "planck") return 6.62607015e-34;
  return std::nullopt;
}

}  // namespace hiss::netlist
