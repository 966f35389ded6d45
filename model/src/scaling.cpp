#include "scaling.hpp"

#include "exact.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/term.hpp>

#include <algorithm>
#include <numeric>

namespace entente {
namespace {

integer in_range(wide_integer number) {
  if (magnitude_of(number) > largest_integer)
    throw overflow_failure{
        {.message =
             "the arithmetic could overflow: values and their intermediate results must stay within 10^18"}};
  return static_cast<integer>(number);
}

expression without_stamps(detail::tree content) {
  for (auto& item : content.nodes)
    if (item.code == op::variable) item.count = 0;
  return expression{std::move(content)};
}

/// What is known of a subtree before the search.
struct typing {
  value_kind kind = value_kind::integers;
  integer denominator = 1;
  /// Of the numerator. Sums add magnitudes, so the search may regroup their terms without overflow.
  integer magnitude = 1;
  /// The denominator at which a condition or a cost table compares its operands.
  integer compared_at = 1;
  std::size_t depth = 1;
};

class scaler {
public:
  scaler(const problem& model, const expression& formula)
      : model_{model}, formula_{formula}, source_{formula.content()}, typings_(source_.nodes.size()) {}

  scaled_expression run() {
    bool plain = true;
    for (const auto& item : source_.nodes) {
      auto& found = of(term{&item});
      found = is_leaf(item.code) ? type_leaf(item) : type_operation(term{&item});
      plain = plain && item.code != op::symbol && found.kind != value_kind::decimals;
    }
    const term root{&source_.nodes.back()};
    require_number(of(root));
    if (plain) return {without_stamps(source_), 1, of(root).magnitude};
    emit(root, of(root).denominator);
    return {without_stamps(std::move(output_)), of(root).denominator, of(root).magnitude};
  }

private:
  typing& of(term part) { return typings_[part.root() - source_.nodes.data()]; }

  static void require_number(const typing& operand) {
    if (operand.kind == value_kind::symbols) refuse("symbols can only be compared for equality");
  }

  static void require_integer(const typing& operand) {
    require_number(operand);
    if (operand.denominator != 1) refuse("a decimal stands where only an integer can");
  }

  [[nodiscard]] integer code_of_symbol(const node& leaf) const {
    const auto& name = source_.symbols[leaf.number];
    if (const auto code = model_.find_symbol(name)) return *code;
    refuse("the symbol " + in_quotes(name) + " is in no domain" +
           suggestion(name, {model_.symbols().begin(), model_.symbols().end()}));
  }

  [[nodiscard]] typing type_leaf(const node& leaf) const {
    if (leaf.code == op::malformed) refuse(source_.symbols[leaf.number]);
    if (leaf.code == op::symbol) return {value_kind::symbols, 1, code_of_symbol(leaf)};
    if (leaf.code == op::variable) {
      if (!model_.owns(leaf)) refuse("a variable does not belong to this problem");
      const auto& record = model_.variables()[leaf.number];
      return {record.kind, power_of_ten(record.places), std::max(-record.codes.min(), record.codes.max())};
    }
    if (const auto* flaw = flaw_of_units(leaf.number)) refuse(std::string{"the expression has "} + flaw);
    if (leaf.count > most_places) refuse("a decimal has more than 18 places");
    return {leaf.code == op::decimal ? value_kind::decimals : value_kind::integers,
            power_of_ten(static_cast<int>(leaf.count)), in_range(magnitude_of(leaf.number))};
  }

  /// The type that all of `parts` can be written in. An empty list goes with anything.
  typing unified(std::span<const term> parts) {
    std::optional<typing> common;
    for (const auto part : parts) {
      if (part.code() == op::list && part.arity() == 0) continue;
      const auto& next = of(part);
      if (!common) common = typing{next.kind, 1, 0};
      if ((next.kind == value_kind::symbols) != (common->kind == value_kind::symbols))
        refuse("a symbol is compared with a number, or listed with one");
      if (next.kind == value_kind::decimals) common->kind = value_kind::decimals;
      const auto denominator = common_denominator(common->denominator, next.denominator);
      common->magnitude = std::max(checked_product(common->magnitude, denominator / common->denominator),
                                   checked_product(next.magnitude, denominator / next.denominator));
      common->denominator = denominator;
    }
    return common.value_or(typing{});
  }

  typing numeric(std::span<const term> parts) {
    const auto common = unified(parts);
    require_number(common);
    return common;
  }

  /// A cost table's columns may differ in kind, so each is typed with its own item.
  integer type_columns(term items, term cells) {
    const auto heads = items.operands(), all = cells.operands();
    integer denominator = 1, magnitude = 0;
    for (std::size_t column = 0; column < heads.size(); ++column) {
      std::vector<term> same{heads[column]};
      for (auto i = column; i < all.size(); i += heads.size()) same.push_back(all[i]);
      const auto common = unified(same);
      denominator = common_denominator(denominator, common.denominator);
      magnitude = std::max(magnitude, common.magnitude);
    }
    checked_product(magnitude, denominator);
    return denominator;
  }

  typing type_division(term dividend, term divisor) {
    const auto top = of(dividend), bottom = of(divisor);
    require_number(top);
    require_number(bottom);
    if (top.kind == value_kind::integers && bottom.kind == value_kind::integers) return top;
    if ((divisor.code() != op::constant && divisor.code() != op::decimal) || divisor.number() == 0)
      refuse(
          "a division with decimals needs a constant other than 0 as its divisor; multiply both sides "
          "instead");
    return {value_kind::decimals, checked_product(top.denominator, bottom.magnitude),
            checked_product(top.magnitude, bottom.denominator)};
  }

  typing type_power(term base, term exponent) {
    require_number(of(base));
    require_integer(of(exponent));
    if (of(base).denominator != 1 && exponent.code() != op::constant)
      refuse("a power of a decimal needs a constant exponent");
    typing result{of(base).kind};
    if (of(base).magnitude <= 1 && of(base).denominator == 1) return result;
    for (integer i = 0; i < of(exponent).magnitude; ++i) {
      result.magnitude = checked_product(result.magnitude, std::max<integer>(of(base).magnitude, 1));
      result.denominator = checked_product(result.denominator, of(base).denominator);
    }
    return result;
  }

  typing type_operation(term whole) {
    const auto operands = whole.operands();
    std::size_t depth = 0;
    for (const auto operand : operands) depth = std::max(depth, of(operand).depth);
    if (depth >= deepest_nesting)
      refuse("the expression nests deeper than the limit of " + std::to_string(deepest_nesting));
    // Whoever holds a list types it, as only they know which items belong together.
    auto result = whole.code() == op::list ? typing{} : type_by_code(whole.code(), operands);
    result.depth = depth + 1;
    return result;
  }

  typing type_by_code(op code, const std::vector<term>& operands) {
    const std::span<const term> all{operands};
    for (const auto operand : all.subspan(code == op::cost_table ? 2 : 0))
      if (operand.code() == op::list) of(operand) = unified(operand.operands());
    switch (code) {
      case op::add: {
        auto total = numeric(all);
        total.magnitude = 0;
        for (const auto part : all)
          total.magnitude = checked_sum(
              total.magnitude, checked_product(of(part).magnitude, total.denominator / of(part).denominator));
        return total;
      }
      case op::multiply: {
        typing product{numeric(all).kind};
        for (const auto part : all) {
          product.denominator = checked_product(product.denominator, of(part).denominator);
          product.magnitude = checked_product(product.magnitude, std::max<integer>(of(part).magnitude, 1));
        }
        return product;
      }
      case op::divide: return type_division(all[0], all[1]);
      case op::power: return type_power(all[0], all[1]);
      case op::negate:
      case op::absolute:
      case op::minimum:
      case op::maximum:
      case op::remainder: return numeric(all);
      case op::if_then_else: require_number(of(all[0])); return unified(all.subspan(1));
      case op::element: require_integer(of(all[1])); return of(all[0]);
      case op::n_values:
        return {.magnitude = static_cast<integer>(all.size()), .compared_at = unified(all).denominator};
      case op::cost_table: {
        auto cost = numeric(all.subspan(2));
        cost.compared_at = type_columns(all[0], all[1]);
        return cost;
      }
      case op::equal:
      case op::not_equal:
      case op::member:
      case op::all_different_except:
      case op::all_different: return {.compared_at = unified(all).denominator};
      case op::circuit: require_integer(unified(all)); return {};
      case op::regular: return {.compared_at = unified(std::vector{all[0], all[2]}).denominator};
      case op::cumulative: {
        const auto common = numeric(all);
        checked_product(common.magnitude, static_cast<integer>(all[0].arity()) + 1);
        return {.compared_at = common.denominator};
      }
      case op::no_overlap: {
        const auto common = numeric(all).denominator;
        checked_sum(checked_product(of(all[0]).magnitude, common / of(all[0]).denominator),
                    checked_product(of(all[1]).magnitude, common / of(all[1]).denominator));
        return {.compared_at = common};
      }
      default: return {.compared_at = numeric(all).denominator};
    }
  }

  /// The denominator that an operation wants its operand at.
  integer wanted_for(term whole, std::size_t index, term operand) {
    const auto& own = of(whole);
    switch (whole.code()) {
      case op::multiply:
      case op::divide:
      case op::power: return of(operand).denominator;
      case op::if_then_else: return index == 0 ? of(operand).denominator : own.denominator;
      case op::element: return index == 1 ? 1 : own.denominator;
      case op::cost_table: return index < 2 ? own.compared_at : own.denominator;
      case op::regular: return index == 0 || index == 2 ? own.compared_at : 1;
      default:
        return is_condition(whole.code()) || whole.code() == op::n_values ? own.compared_at : own.denominator;
    }
  }

  void close(op code, std::size_t count, std::size_t start) {
    output_.nodes.push_back(
        {code, static_cast<std::uint32_t>(count), static_cast<integer>(output_.nodes.size() - start + 1)});
  }

  /// Writes the numerator that `part` has over `denominator`.
  void emit(term part, integer denominator) {
    const auto start = output_.nodes.size();
    auto factor = denominator / of(part).denominator;
    if (part.code() == op::list) {
      for (const auto item : part.operands()) emit(item, denominator);
      return close(op::list, part.arity(), start);
    }
    if (part.code() == op::variable) {
      output_.nodes.push_back(*part.root());
    } else if (is_leaf(part.code())) {
      const auto number = part.code() == op::symbol ? code_of_symbol(*part.root()) : part.number();
      return output_.nodes.push_back({op::constant, 0, checked_product(number, factor)});
    } else if (part.code() == op::divide && of(part).kind == value_kind::decimals) {
      emit(part[0], of(part[0]).denominator);
      factor =
          checked_product(factor, part[1].number() < 0 ? -of(part[1]).denominator : of(part[1]).denominator);
    } else if (part.code() == op::channel && of(part).compared_at != 1) {
      // The places in its lists must be scaled too.
      const auto pairs = scale_to_integers(model_, as_pairs(detached(part, formula_))).numerator;
      output_.nodes.insert(output_.nodes.end(), pairs.content().nodes.begin(), pairs.content().nodes.end());
    } else {
      const auto operands = part.operands();
      for (std::size_t i = 0; i < operands.size(); ++i) emit(operands[i], wanted_for(part, i, operands[i]));
      close(part.code(), operands.size(), start);
    }
    if (factor == 1) return;
    output_.nodes.push_back({op::constant, 0, factor});
    close(op::multiply, 2, start);
  }

  const problem& model_;
  const expression& formula_;
  const detail::tree& source_;
  std::vector<typing> typings_;
  detail::tree output_;
};

/// A cost table of integers over integer variables needs no scaling, and is too large to type node by node.
/// Gives its magnitude, and nothing for any other formula, which includes all that would be refused.
std::optional<integer> magnitude_of_plain_table(const problem& model, const expression& formula) {
  if (term{formula}.code() != op::cost_table) return {};
  const term whole{formula};
  const auto is_plain_variable = [&](const node& item) {
    return item.code == op::variable && model.owns(item) &&
           model.variables()[item.number].kind == value_kind::integers;
  };
  const auto is_plain_number = [](const node& item) {
    return item.code == op::constant && item.number >= -largest_integer && item.number <= largest_integer;
  };
  const auto inside = [](term list) { return list.nodes().first(list.size() - 1); };
  if (!std::ranges::all_of(inside(whole[0]), is_plain_variable) ||
      !std::ranges::all_of(inside(whole[1]), is_plain_number) ||
      !std::ranges::all_of(inside(whole[2]), is_plain_number) || !is_plain_number(*whole[3].root()))
    return {};
  auto magnitude = std::abs(whole[3].number());
  for (const auto& cost : inside(whole[2])) magnitude = std::max(magnitude, std::abs(cost.number));
  return magnitude;
}

}  // namespace

integer checked_sum(integer left, integer right) { return in_range(wide_integer{left} + right); }
integer checked_product(integer left, integer right) { return in_range(wide_integer{left} * right); }

integer common_denominator(integer left, integer right) {
  return left == right ? left : checked_product(left / std::gcd(left, right), right);
}

scaled_expression scale_to_integers(const problem& model, const expression& formula) {
  if (const auto magnitude = magnitude_of_plain_table(model, formula))
    return {without_stamps(formula.content()), 1, *magnitude};
  try {
    return scaler{model, formula}.run();
  } catch (const overflow_failure&) {
    refuse_long_decimals(formula);
    throw;
  }
}

void refuse_long_decimals(const expression& formula) {
  constexpr std::uint32_t many_places = 10;
  constexpr integer fifteen_digits = power_of_ten(14);
  for (const auto [code, places, units] : formula.content().nodes)
    if (code == op::decimal && places >= many_places && magnitude_of(units) >= fifteen_digits)
      refuse("the number " + to_string(decimal{units, static_cast<int>(places)}) +
             " has too many digits for exact arithmetic; round it to the decimal places that matter");
}

}  // namespace entente
