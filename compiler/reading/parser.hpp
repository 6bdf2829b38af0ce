// Tokens to modules, by recursive descent. A name must be declared before it is used, so it is
// looked up as it is read. The first fault ends the reading.
#pragma once

#include <map>
#include <set>
#include <span>
#include <unordered_map>

#include "compiler/reading/lexer.hpp"
#include "compiler/syntax.hpp"

namespace hiss::compiler {

class Parser {
 public:
  explicit Parser(std::span<const Token> tokens) : next_(tokens.data()) {}

  /// Throws a Fault.
  std::vector<syntax::Module> read_modules();

 private:
  using Expression = syntax::Expression;
  using Statement = syntax::Statement;
  using Type = syntax::Type;
  using Attributes = std::map<std::string_view, std::string>;

  struct Symbol {
    enum class Kind { variable, net, branch, function };
    Kind kind = Kind::variable;
    int index = 0;
  };

  /// Counts a level of brackets or statements while it lives.
  class Nesting {
   public:
    explicit Nesting(Parser& parser);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --parser_.nesting_; }

   private:
    Parser& parser_;
  };

  // parser.cpp: tokens and names.
  [[nodiscard]] const Token& peek(int ahead = 0) const;
  [[nodiscard]] bool sees(std::string_view text) const { return next_->text == text; }
  const Token& take();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  const Token& take_name();
  [[noreturn]] void fail_expecting(std::string_view what) const;
  [[nodiscard]] std::string text_since(const Token* first) const;
  static void refuse_if_missing(const Token& token);
  void declare(const Token& name, Symbol::Kind kind, std::size_t index);
  [[nodiscard]] const Symbol* find(std::string_view name) const;
  [[nodiscard]] int look_up(const Token& name, Symbol::Kind kind) const;
  [[noreturn]] void fail_unknown(const Token& name) const;
  int string_number(const std::string& text);

  // declarations.cpp
  Attributes read_attributes();
  void read_nature();
  void read_discipline();
  void read_module();
  void read_ports();
  void read_item();
  void read_nets();
  int add_net(const Token& name);
  void read_branches();
  void read_function();
  void read_arguments_of(syntax::Function& function);

  // variables.cpp
  std::optional<Type> accept_type();
  bool accept_variables(const Attributes& attributes);
  int add_variable(const Token& name, Type type);
  std::vector<Expression> read_bounds();
  Expression read_constant();
  void read_variable(Type type);
  void read_parameter(std::optional<Type> type, bool is_local, const Attributes& attributes);
  void read_range(std::vector<syntax::Range>& ranges);
  void read_alias();

  // statements.cpp
  Statement read_statement();
  Statement read_block();
  Statement read_if();
  Statement read_case();
  Statement read_for();
  Statement read_repeat();
  Statement read_event();
  Statement read_task();
  Statement read_assignment();
  Statement read_contribution();
  Expression read_condition();
  Expression temporary(Type type, Place place);
  void require_assignable(const Expression& target) const;

  // expressions.cpp
  Expression read_expression();
  Expression read_number_expression();
  Expression read_binary(int weakest);
  Expression read_unary();
  Expression read_primary();
  Expression read_list();
  Expression read_name();
  [[nodiscard]] bool sees_probe() const;
  Expression read_probe();
  int branch_between(Ends ends, double& sign);
  [[nodiscard]] bool is_array(const Expression& expression) const;
  void require_scalar(const Expression& expression) const;
  void require_number(const Expression& expression) const;
  void require_analog(const Token& token) const;
  static Expression number(double value, Type type, Place place);
  static Expression node(Expression::Kind kind, Type type, Place place,
                         std::vector<Expression> operands);
  static Expression operation(Op op, Type type, Place place, Expression a);
  static Expression operation(Op op, Type type, Place place, Expression a, Expression b);
  Expression binary(const Token& symbol, Expression a, Expression b) const;

  // calls.cpp
  std::vector<Expression> read_arguments(const Token& name, std::size_t least, std::size_t most);
  Expression read_call(const Token& name, int function);
  std::optional<Expression> read_mathematics(const Token& name);
  std::optional<Expression> read_operator(const Token& name);
  std::optional<Expression> read_query(const Token& name);
  Expression read_limit(const Token& name);
  Expression read_simparam(const Token& name);
  Expression read_analysis(const Token& name);
  [[nodiscard]] const std::string& text_of(const Expression& string) const;

  const Token* next_;
  int nesting_ = 0;
  bool is_constant_ = false;  ///< only parameters may be read
  bool is_in_function_ = false;
  std::set<std::string_view> untyped_arguments_;          ///< of that function, so far
  std::map<std::string_view, std::string_view> natures_;  ///< with their access functions
  std::map<std::string_view, syntax::Discipline> disciplines_;
  std::vector<syntax::Module> modules_;

  syntax::Module module_;
  std::vector<std::unordered_map<std::string_view, Symbol>> scopes_;
  std::map<Ends, int> unnamed_branches_;
  std::unordered_map<std::string, int> string_numbers_;
};

}  // namespace hiss::compiler
