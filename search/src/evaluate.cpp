#include <entente/detail/search/evaluate.hpp>

#include <entente/detail/model/failure.hpp>

#include <algorithm>
#include <array>

namespace entente::search {
namespace {

/// Stands for "no value". It is far outside the range of values.
constexpr integer none = INT64_MIN;

/// Numbers on the stack, or on the heap where they are many.
class scratch {
public:
  explicit scratch(std::size_t size) : spilled_(size > near_.size() ? size : 0) {}
  integer* data() { return spilled_.empty() ? near_.data() : spilled_.data(); }

private:
  std::array<integer, 128> near_;
  std::vector<integer> spilled_;
};

using numbers = std::span<integer>;

term last_operand(term whole) { return term{whole.root() - 1}; }
term before(term operand) { return term{operand.root() - operand.size()}; }

/// Visits the operands from last to first, as the postfix order allows, until `visit` returns false.
template <class Visit>
bool every_operand(term whole, Visit visit) {
  auto operand = last_operand(whole);
  for (auto left = whole.arity(); left > 0; --left) {
    if (!visit(operand)) return false;
    if (left > 1) operand = before(operand);
  }
  return true;
}

integer raised(integer base, integer exponent) {
  if (exponent < 0) return none;
  if (exponent > 0 && base >= -1 && base <= 1) return exponent % 2 == 1 ? base : base * base;
  integer result = 1;
  for (; exponent > 0; --exponent) result *= base;
  return result;
}

integer combined(op code, integer left, integer right) {
  if (left == none || right == none) return is_condition(code) ? 0 : none;
  switch (code) {
    case op::add: return left + right;
    case op::multiply: return left * right;
    case op::minimum: return std::min(left, right);
    case op::maximum: return std::max(left, right);
    case op::divide: return right == 0 ? none : left / right;
    case op::remainder: return right == 0 ? none : left % right;
    case op::power: return raised(left, right);
    case op::equal: return left == right;
    case op::not_equal: return left != right;
    case op::less: return left < right;
    case op::less_equal: return left <= right;
    case op::greater: return left > right;
    default: return left >= right;
  }
}

integer count_different(numbers items) {
  std::ranges::sort(items);
  return std::ranges::unique(items).begin() - items.begin();
}

bool has(numbers items, integer wanted) { return std::ranges::find(items, wanted) != items.end(); }

bool forms_one_cycle(numbers successors) {
  const auto size = std::ssize(successors);
  integer moving = 0, first = 0;
  for (integer i = 0; i < size; ++i) {
    if (successors[i] < 0 || successors[i] >= size) return false;
    if (successors[i] != i && moving++ == 0) first = i;
  }
  auto at = first;
  for (integer steps = 1; steps <= moving; ++steps) {
    at = successors[at];
    if (at == first) return steps == moving;
  }
  return false;
}

bool repeats_only(numbers items, numbers exceptions) {
  std::ranges::sort(items);
  const auto is_clash = [&](integer one, integer next) { return one == next && !has(exceptions, one); };
  return std::ranges::adjacent_find(items, is_clash) == items.end();
}

/// With equal lengths, the reverse follows.
bool is_inverted_by(numbers forward, numbers backward) {
  for (integer i = 0; i < std::ssize(forward); ++i)
    if (forward[i] < 0 || forward[i] >= std::ssize(backward) || backward[forward[i]] != i) return false;
  return true;
}

bool never_meet(numbers starts, numbers lengths) {
  for (std::size_t j = 0; j < starts.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      if (starts[i] + lengths[i] > starts[j] && starts[j] + lengths[j] > starts[i]) return false;
  return true;
}

bool stays_within(numbers starts, numbers lengths, numbers heights, integer limit) {
  for (const auto moment : starts) {
    integer load = 0;
    for (std::size_t task = 0; task < starts.size(); ++task)
      if (starts[task] <= moment && moment - starts[task] < lengths[task]) load += heights[task];
    if (load > limit) return false;
  }
  return limit >= 0;
}

/// `none` where the automaton has no step to take.
integer final_state(numbers word, numbers sources, numbers labels, numbers targets) {
  integer state = 0;
  for (const auto letter : word) {
    const auto from = std::exchange(state, none);
    for (std::size_t step = 0; step < sources.size() && state == none; ++step)
      if (sources[step] == from && labels[step] == letter) state = targets[step];
  }
  return state;
}

integer price(numbers items, numbers cells, numbers costs, integer otherwise) {
  for (std::size_t row = 0; row < costs.size(); ++row)
    if (std::ranges::equal(items, cells.subspan(row * items.size(), items.size()))) return costs[row];
  return otherwise;
}

class valuation {
public:
  explicit valuation(std::span<const integer> values) : values_{values} {}

  [[nodiscard]] integer of(term part) const {
    if (part.code() == op::variable) return values_[part.id()];
    return part.code() == op::constant ? part.number() : of_operation(part);
  }

  [[nodiscard]] bool is_true(term part) const {
    const auto number = of(part);
    return number != 0 && number != none;
  }

private:
  [[nodiscard]] integer of_operation(term whole) const {
    const auto code = whole.code();
    const auto last = last_operand(whole);
    if (is_comparison(code) || code == op::divide || code == op::remainder || code == op::power)
      return combined(code, of(before(last)), of(last));
    switch (code) {
      case op::negate:
      case op::absolute: {
        const auto number = of(last);
        return number == none || (code == op::absolute && number > 0) ? number : -number;
      }
      case op::add: return folded(whole, 0);
      case op::multiply: return folded(whole, 1);
      case op::minimum: return folded(whole, INT64_MAX);
      case op::maximum: return folded(whole, -INT64_MAX);
      case op::if_then_else: return of(is_true(whole[0]) ? before(last) : last);
      case op::logical_not: return !is_true(last);
      case op::logical_and: return every_operand(whole, [&](term part) { return is_true(part); });
      case op::logical_or: return !every_operand(whole, [&](term part) { return !is_true(part); });
      case op::logical_xor: {
        bool odd = false;
        every_operand(whole, [&](term part) {
          odd = odd != is_true(part);
          return true;
        });
        return odd;
      }
      default: return of_global(whole);
    }
  }

  [[nodiscard]] integer folded(term whole, integer total) const {
    every_operand(whole, [&](term part) {
      total = combined(whole.code(), total, of(part));
      return total != none;
    });
    return total;
  }

  // Not inlined, to keep its buffer out of the frames of plain arithmetic.
  [[nodiscard, gnu::noinline]] integer of_global(term whole) const {
    const auto code = whole.code();
    const bool is_flat = code == op::n_values || code == op::all_different || code == op::circuit;
    scratch room{whole.size()};
    auto* const end = room.data() + whole.size();
    auto* front = end;
    const auto put = [&](term item) { return (*--front = of(item)) != none; };
    std::array<numbers, 5> x;
    auto index = whole.arity();
    const auto put_operand = [&](term operand) {
      auto* const back = front;
      const bool defined = operand.code() == op::list ? every_operand(operand, put) : put(operand);
      if (!is_flat) x[--index] = {front, back};
      return defined;
    };
    if (!every_operand(whole, put_operand)) return is_condition(code) ? 0 : none;
    const numbers all{front, end};
    switch (code) {
      case op::element: return x[1][0] < 0 || x[1][0] >= std::ssize(x[0]) ? none : x[0][x[1][0]];
      case op::n_values: return count_different(all);
      case op::cost_table: return price(x[0], x[1], x[2], x[3][0]);
      case op::member: return has(x[1], x[0][0]);
      case op::all_different: return count_different(all) == std::ssize(all);
      case op::lex_less: return std::ranges::lexicographical_compare(x[0], x[1]);
      case op::lex_less_equal: return !std::ranges::lexicographical_compare(x[1], x[0]);
      case op::circuit: return forms_one_cycle(all);
      case op::cumulative: return stays_within(x[0], x[1], x[2], x[3][0]);
      case op::regular: return has(x[4], final_state(x[0], x[1], x[2], x[3]));
      case op::all_different_except: return repeats_only(x[0], x[1]);
      case op::channel: return is_inverted_by(x[0], x[1]);
      case op::no_overlap: return never_meet(x[0], x[1]);
      default: fail_internally("the search met an expression that was not lowered");
    }
  }

  std::span<const integer> values_;
};

}  // namespace

std::optional<integer> evaluate(term part, std::span<const integer> values) {
  const auto number = valuation{values}.of(part);
  return number == none ? std::nullopt : std::optional{number};
}

bool satisfies(const relation& constraint, std::span<const integer> values) {
  if (const auto* condition = std::get_if<expression>(&constraint.body))
    return valuation{values}.is_true(*condition);
  const auto width = constraint.scope.size();
  scratch room{width};
  const numbers taken{room.data(), width};
  std::ranges::transform(constraint.scope, taken.begin(), [&](variable_id id) { return values[id]; });
  const auto* rows = std::get_if<tuples>(&constraint.body);
  if (rows == nullptr) return std::get<code_test>(constraint.body)(taken);
  const auto fits = [](integer code, integer cell) { return cell == code || cell == table::any; };
  for (auto row = rows->cells->begin(); row != rows->cells->end(); row += std::ssize(taken))
    if (std::equal(taken.begin(), taken.end(), row, fits)) return rows->allowed;
  return !rows->allowed;
}

}  // namespace entente::search
