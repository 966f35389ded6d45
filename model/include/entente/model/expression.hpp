#pragma once

#include <entente/model/value.hpp>

#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace entente {

/// A handle that `problem::add_variable` gave out.
class variable {
public:
  variable() = default;
  explicit variable(std::size_t index) : index_{static_cast<std::uint32_t>(index)} {}
  /// Its place in `problem::variables`.
  [[nodiscard]] std::uint32_t index() const { return index_; }

private:
  std::uint32_t index_ = UINT32_MAX;
};

/// What lies in `detail` may change in any release.
namespace detail {

enum class op : std::uint8_t;

struct node {
  op code;
  std::uint32_t count;  ///< An operation's operands, or a decimal's places.
  integer number;  ///< A constant, the index of a variable or symbol, or the size of an operation's tree.

  friend bool operator==(const node& left, const node& right) = default;
};

/// A tree in postfix order. Being flat, it is copied, compared and freed without recursion.
struct tree {
  std::vector<node> nodes;
  std::vector<std::string> symbols;
};

}  // namespace detail

/// A formula over variables. A condition counts as 1 or 0, and a number as true unless it is 0.
///
/// A division by zero, a negative power and an index outside its list have no value. They make the
/// nearest condition around them false, so `y == 0 || x / y > 1` means what it seems to.
class expression {
public:
  expression() : expression(value{0}) {}
  expression(variable operand);
  expression(const value& constant);
  template <std::integral Number>
  expression(Number constant) : expression(value{constant}) {}
  expression(double constant);
  expression(const char* symbol) : expression(value{symbol}) {}
  explicit expression(detail::tree content) : content_{std::move(content)} {}

  expression& operator+=(const expression& other);
  expression& operator-=(const expression& other);

  [[nodiscard]] const detail::tree& content() const& { return content_; }
  [[nodiscard]] detail::tree content() && { return std::move(content_); }

private:
  detail::tree content_;
};

/// A list of expressions, which a list of variables or of numbers converts to.
class expressions : public std::vector<expression> {
public:
  expressions() = default;
  expressions(std::initializer_list<expression> items) : vector(items) {}
  expressions(std::vector<expression> items) : vector(std::move(items)) {}
  template <std::convertible_to<expression> Item>
  expressions(const std::vector<Item>& items) : vector(items.begin(), items.end()) {}
};

expression operator-(expression operand);
expression operator+(expression left, const expression& right);
expression operator-(expression left, const expression& right);
expression operator*(expression left, const expression& right);
/// Between integers it rounds towards zero. With a decimal it is exact, and needs a constant divisor.
expression operator/(expression left, const expression& right);
/// Has the sign of `left`.
expression operator%(expression left, const expression& right);

expression operator==(expression left, const expression& right);
expression operator!=(expression left, const expression& right);
expression operator<(expression left, const expression& right);
expression operator<=(expression left, const expression& right);
expression operator>(expression left, const expression& right);
expression operator>=(expression left, const expression& right);

expression operator!(expression operand);
expression operator&&(expression left, const expression& right);
expression operator||(expression left, const expression& right);
expression implies(expression condition, const expression& consequence);
expression iff(expression left, const expression& right);
expression all_of(const expressions& conditions);
/// A clause.
expression any_of(const expressions& conditions);
/// An odd number of the conditions hold.
expression odd_of(const expressions& conditions);

expression abs(expression operand);
expression pow(expression base, const expression& exponent);
expression min(expression left, const expression& right);
expression max(expression left, const expression& right);
expression min(const expressions& operands);
expression max(const expressions& operands);
expression if_then_else(const expression& condition, const expression& then, const expression& otherwise);
expression sum(const expressions& terms);
/// The lists have the same length.
expression weighted_sum(const expressions& weights, const expressions& terms);

}  // namespace entente
