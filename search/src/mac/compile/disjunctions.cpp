#include "mac/compile/disjunctions.hpp"

#include "mac/propagators/parameters.hpp"

namespace entente::search::mac {
namespace {

bool is_inequality(op code) { return is_comparison(code) && code >= op::less; }

bool may_be_disjunction(term condition) {
  const auto is_choice = [](const node& item) {
    return is_inequality(item.code) || item.code == op::absolute || item.code == op::minimum ||
           item.code == op::maximum;
  };
  return condition.size() <= parameters::largest_disjunction &&
         std::ranges::count_if(condition.nodes(), is_choice) > 1;
}

bool is_far_from_overflow(const form& sum, const store& domains) {
  constexpr integer largest_value = integer{1} << 44U, largest_weight = integer{1} << 10U;
  return std::abs(sum.constant) <= largest_value && std::ranges::all_of(sum.terms, [&](weighted part) {
           return std::abs(part.weight) <= largest_weight &&
                  std::max(-domains.min(part.x), domains.max(part.x)) <= largest_value;
         });
}

class disjunction_reader {
public:
  explicit disjunction_reader(const tabulator& tabulate) : tabulate_{tabulate} {}

  disjunction found;

  /// Adds the ways in which the condition can have that truth.
  bool add(term condition, bool truth) {
    const auto code = condition.code();
    if (code == op::logical_not) return add(condition[0], !truth);
    if (is_inequality(code)) return add_inequality(condition, truth);
    if (code == op::equal && truth) {
      auto difference = tabulate_.linear(condition);
      if (difference) found.zeros.push_back(std::move(*difference));
      return difference.has_value();
    }
    if (code == op::logical_xor && truth) {
      found.is_exact = false;
    } else if (code != (truth ? op::logical_or : op::logical_and)) {
      return false;
    }
    return std::ranges::all_of(condition.operands(), [&](term part) { return add(part, truth); });
  }

private:
  bool add_linear_form(term part, std::vector<form>& out) const {
    auto sum = is_condition(part.code()) ? std::nullopt : tabulate_.linear(part);
    if (sum) out.push_back(std::move(*sum));
    return sum.has_value();
  }

  /// The linear forms of which the term is the minimum or the maximum.
  bool add_options(term side, op extremum, std::vector<form>& out) const {
    if (side.code() == extremum)
      return std::ranges::all_of(side.operands(), [&](term part) { return add_linear_form(part, out); });
    if (side.code() != op::absolute || extremum != op::maximum) return add_linear_form(side, out);
    if (!add_linear_form(side[0], out)) return false;
    out.push_back(0 - out.back());
    return true;
  }

  /// For a start plus a length that is looked up in a list of constants.
  bool add_least_end(term side, std::vector<form>& out) {
    if (side.code() != op::add || side.arity() != 2 || side[1].code() != op::element) return false;
    auto shortest = largest_integer;
    for (const auto length : side[1][0].operands()) {
      if (length.code() != op::constant) return false;
      shortest = std::min(shortest, length.number());
    }
    if (!add_linear_form(side[0], out)) return false;
    out.back().add(shortest);
    found.is_exact = false;
    return true;
  }

  bool add_inequality(term condition, bool truth) {
    const auto code = condition.code();
    const bool points_up = (code == op::less || code == op::less_equal) == truth,
               is_strict = (code == op::less || code == op::greater) == truth;
    const auto smaller = condition[points_up ? 0 : 1], larger = condition[points_up ? 1 : 0];
    std::vector<form> lows, highs;
    // A comparison without a value is false, whatever its sides might have been.
    if (!(truth && add_least_end(smaller, lows)) && !add_options(smaller, op::minimum, lows)) return false;
    if (!add_options(larger, op::maximum, highs)) return false;
    for (const auto& low : lows) {
      for (const auto& high : highs) {
        auto excess = low - high + (is_strict ? 1 : 0);
        excess.merge();
        if (!excess.terms.empty() || excess.constant <= 0) found.excesses.push_back(std::move(excess));
      }
    }
    return true;
  }

  const tabulator& tabulate_;
};

}  // namespace

std::optional<disjunction> as_disjunction(term condition, const tabulator& tabulate, const store& domains) {
  disjunction_reader reader{tabulate};
  if (!may_be_disjunction(condition) || !reader.add(condition, true) || reader.found.excesses.size() < 2)
    return {};
  const auto is_safe = [&](const form& sum) { return is_far_from_overflow(sum, domains); };
  if (!std::ranges::all_of(reader.found.excesses, is_safe) ||
      !std::ranges::all_of(reader.found.zeros, is_safe))
    return {};
  return std::move(reader.found);
}

}  // namespace entente::search::mac
