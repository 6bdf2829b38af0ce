// The Spirit X3 grammar, over folded text: lower case, with blanks as the only white space.
// It never backtracks over an action, so the actions can build the tree on a plain stack.
#include "netlist/reading/grammar.hpp"

#include <boost/spirit/home/x3/auxiliary.hpp>
#include <boost/spirit/home/x3/char.hpp>
#include <boost/spirit/home/x3/core.hpp>
#include <boost/spirit/home/x3/directive.hpp>
#include <boost/spirit/home/x3/nonterminal.hpp>
#include <boost/spirit/home/x3/operator.hpp>
#include <boost/spirit/home/x3/string.hpp>

#include "netlist/limits.hpp"
#include "netlist/number.hpp"
#include "netlist/reading/dialect.hpp"

namespace hiss::netlist {
namespace {
namespace grammar {

namespace x3 = boost::spirit::x3;
using x3::char_;
using x3::lexeme;
using x3::lit;
using x3::raw;

/// The formulas under construction; the last is the innermost.
class Builder {
 public:
  explicit Builder(Span text) : text_(text) {}

  [[nodiscard]] Span span_of(const char* first, const char* last) const {
    return text_.after(first - text_.text().data()).first(last - first);
  }

  void push_name(Span name) { stack_.push_back({Formula::Kind::name, 0, name, name.text()}); }

  void push_number(Span digits) {
    stack_.push_back({.span = digits, .number = parse_number(digits.text()).value_or(0)});
  }

  void push_call(Span name) { stack_.push_back({Formula::Kind::call, 0, name, name.text()}); }

  void push_signal(Span letter) {
    stack_.push_back({Formula::Kind::signal, 0, letter, letter.text()});
  }

  /// Starts a call whose first operand has been read.
  void push_infix(Span symbol) {
    push_call(symbol);
    std::swap(stack_.back(), stack_[stack_.size() - 2]);
    append();
  }

  /// {r}k: a scale factor and a unit after a brace.
  void scale(Span suffix) {
    push_infix(suffix);
    stack_.back().name = "*";
    const double factor = parse_number(fmt::format("1{}", suffix.text())).value_or(1);
    stack_.push_back({.span = suffix, .number = factor});
    append();
  }

  /// Makes the last formula an operand of the one before it.
  void append() {
    Formula operand = pop();
    Formula& call = stack_.back();
    call.depth = std::max(call.depth, operand.depth + 1);
    if (call.depth > limits::expression_depth) {
      fail(call.span, "the expression is more than {} operations deep", limits::expression_depth);
    }
    call.operands.push_back(std::move(operand));
  }

  Formula pop() {
    Formula formula = std::move(stack_.back());
    stack_.pop_back();
    return formula;
  }

  void enter(const char* place) {
    if (++nesting_ > limits::brackets) {
      fail(span_of(place, place), "brackets are nested more than {} deep", limits::brackets);
    }
  }

  void leave() { --nesting_; }

  [[nodiscard]] bool is_nested() const { return nesting_ > 0; }

  void close_bracket(Span /*bracket*/) { stack_.back().is_bracketed = true; }

 private:
  Span text_;
  std::vector<Formula> stack_;
  int nesting_ = 0;
};

/// The action that hands the matched text to a member of the builder.
template <void (Builder::*Member)(Span)>
constexpr auto to = [](auto& context) {
  Builder& builder = x3::get<Builder>(context);
  (builder.*Member)(builder.span_of(x3::_attr(context).begin(), x3::_attr(context).end()));
};

constexpr auto append = [](auto& context) { x3::get<Builder>(context).append(); };
constexpr auto leave = [](auto& context) { x3::get<Builder>(context).leave(); };
constexpr auto if_nested = [](auto& context) {
  x3::_pass(context) = x3::get<Builder>(context).is_nested();
};
constexpr auto enter = [](auto& context) {
  x3::get<Builder>(context).enter(x3::_where(context).begin());
};

/// Matches what `leading_number` reads; X3's own real parser knows no scale factors.
struct NumberParser : x3::parser<NumberParser> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <class Context, class RuleContext, class Attribute>
  bool parse(const char*& first, const char* last, const Context& /*context*/,
             RuleContext& /*rule*/, Attribute& /*attribute*/) const {
    const std::optional<LeadingNumber> number = leading_number({first, last});
    if (number) first += number->length;
    return number.has_value();
  }
};

// A rule's name is what an error says was expected.
const x3::rule<class ConditionalRule> conditional = "a value";
const x3::rule<class DisjunctionRule> disjunction = "a value";
const x3::rule<class ConjunctionRule> conjunction = "a value";
const x3::rule<class EqualityRule> equality = "a value";
const x3::rule<class ComparisonRule> comparison = "a value";
const x3::rule<class SumRule> sum = "a value";
const x3::rule<class ProductRule> product = "a value";
const x3::rule<class FactorRule> factor = "a value";
const x3::rule<class ExponentRule> exponent = "a value";
const x3::rule<class PrimaryRule> primary = "a value";
const x3::rule<class NodeRule> node = "a name";

/// A left-associative chain: operand (symbol operand)*.
template <class Symbol, class Operand>
auto chain(const Symbol& symbol, const Operand& operand) {
  return operand >> *(raw[symbol][to<&Builder::push_infix>] >> x3::expect[operand][append]);
}

/// Bounds the recursion into a rule that must match.
template <class Rule>
auto nested(const Rule& rule) {
  return x3::eps[enter] >> x3::expect[rule][leave];
}

auto bracketed(char opening, char closing) {
  return raw[lit(opening) >> nested(conditional) >> x3::expect[lit(closing)]]
            [to<&Builder::close_bracket>];
}

const auto sign = raw[char_("-+!~")][to<&Builder::push_call>];
const auto name = lexeme[!char_("0-9") >> +~char_("- +*/\\^%<>=!&|~?:,(){}'\"")];
const auto unit = x3::no_skip[raw[+char_('a', 'z') >> !lit('=')][to<&Builder::scale>]];

// Other currents of terminals read as calls, since a user's function may be named id or is.
const auto path_current = lexeme['i' >> char_("bcdegsx") >> '(' >> +~char_(" ,():?") >> ':'];
const auto signal = &((char_("vi") >> '(') | path_current) >>
                    raw[lexeme[+char_('a', 'z')]][to<&Builder::push_signal>] >> '(' >>
                    x3::expect[node][append] >> -(-lit(',') >> node[append]) >> x3::expect[')'];
// A table's points may stand in brackets, as (x, y).
const auto plain_item = lexeme[+~char_(",()")];
const auto pair = &('(' >> plain_item >> ',' >> plain_item >> ')') >> '(' >>
                  nested(conditional)[append] >> x3::expect[','] >>
                  nested(conditional)[append] >> x3::expect[')'];
const auto call = &(name >> '(') >> raw[name][to<&Builder::push_call>] >> '(' >>
                  (lit(')') | ((pair | nested(conditional)[append]) % ',' >> x3::expect[')']));
// PSpice takes braces for brackets, and published models of valves have {limit{x, 0, 1}}.
const auto braced_call = x3::eps[if_nested] >>
                         &(name >> '{') >> raw[name][to<&Builder::push_call>] >> '{' >>
                         nested(conditional)[append] % ',' >> x3::expect['}'];

const auto conditional_def = disjunction >>
                             -(raw['?'][to<&Builder::push_infix>] >> nested(conditional)[append] >>
                               x3::expect[':'] >> nested(conditional)[append]);
const auto disjunction_def = chain(lit("||") | '|', conjunction);
const auto conjunction_def = chain(lit("&&") | '&', equality);
// Outside brackets, a single = belongs to the card.
const auto equality_def = chain(lit("==") | "!=" | "<>" | lit('=')[if_nested], comparison);
const auto comparison_def = chain(lit("<=") | ">=" | lexeme['<' >> !lit('>')] | '>', sum);
const auto sum_def = chain(char_("-+"), product);
const auto product_def = chain(char_("*/%\\"), factor);
// As in ngspice, -2**2 is -4 and 2**3**2 is 64.
const auto factor_def =
    (sign >> nested(factor)[append]) |
    (primary >> *(raw[lit("**") | '^'][to<&Builder::push_infix>] >> x3::expect[exponent][append]));
const auto exponent_def = (sign >> nested(exponent)[append]) | primary;
const auto primary_def = raw[NumberParser{}][to<&Builder::push_number>] | signal | call |
                         braced_call | raw[name][to<&Builder::push_name>] | bracketed('(', ')') |
                         (bracketed('{', '}') >> -unit) | bracketed('\'', '\'') |
                         bracketed('"', '"');
const auto node_def = raw[lexeme[+~char_(" ,()")]][to<&Builder::push_name>];

BOOST_SPIRIT_DEFINE(conditional, disjunction, conjunction, equality, comparison, sum, product,
                    factor, exponent, primary, node)

// KiCad writes an overbar as ~{name}, and a slash in a label as {slash}.
const auto word = *(("~{" >> *~char_(" }") >> '}') | "{slash}" | ~char_(" ,=(){'\""));

}  // namespace grammar
}  // namespace

Formula parse_formula(Span text) {
  namespace x3 = boost::spirit::x3;
  grammar::Builder builder(text);
  const char* const start = text.text().data();
  const char* next = start;
  try {
    x3::phrase_parse(next, start + text.length,
                     x3::with<grammar::Builder>(builder)[x3::expect[grammar::conditional]],
                     x3::lit(' '));
  } catch (const x3::expectation_failure<const char*>& failure) {
    const Span rest = builder.span_of(failure.where(), start + text.length).trimmed();
    fail(rest.first(0), "expected {} in the expression", failure.which());
  }
  Formula formula = builder.pop();
  const Span whole = builder.span_of(start, next).trimmed();
  settle_dialect(formula, whole.text());
  formula.span = whole;
  return formula;
}

Span leading_word(Span text) {
  const char* const start = text.text().data();
  const char* next = start;
  boost::spirit::x3::parse(next, start + text.length, grammar::word);
  return text.first(next - start);
}

// Brackets are counted, where a rule would recurse, so that their depth needs no limit here.
Span leading_field(Span text) {
  std::size_t length = 0;
  std::size_t open = 0;
  char quote = 0;
  for (const char c : text.text()) {
    if (quote != 0) {
      if (c == quote) quote = 0;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '(' || c == '{') {
      ++open;
    } else if (open > 0) {
      if (c == ')' || c == '}') --open;
    } else if (c == ' ' || c == ',' || c == '=' || c == ')') {
      break;
    }
    ++length;
  }
  return text.first(length);
}

}  // namespace hiss::netlist
