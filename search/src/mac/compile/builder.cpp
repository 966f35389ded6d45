#include "mac/compile/builder.hpp"

#include "mac/parameters.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <entente/detail/model/failure.hpp>

#include <numeric>

namespace entente::search::mac {
namespace {

integer multiply_add(integer total, integer left, integer right) {
  const auto sum = total + saturated_product(left, right);
  if (std::abs(saturated_product(left, right)) >= saturation || std::abs(sum) >= saturation)
    refuse("the arithmetic could overflow during the search; use smaller values or factors");
  return sum;
}

void expect(bool consistent) {
  if (!consistent) throw contradiction{};
}

}  // namespace

form& form::add(const form& other, integer factor) {
  for (const auto [weight, x] : other.terms) terms.push_back({multiply_add(0, weight, factor), x});
  constant = multiply_add(constant, other.constant, factor);
  return *this;
}

void form::merge() {
  std::sort(terms.begin(), terms.end(), [](weighted a, weighted b) { return a.x < b.x; });
  for (std::size_t i = 1; i < terms.size(); ++i)
    if (terms[i].x == terms[i - 1].x)
      terms[i].weight = multiply_add(terms[i].weight, std::exchange(terms[i - 1].weight, 0), 1);
  std::erase_if(terms, [](weighted part) { return part.weight == 0; });
}

form operator+(form left, const form& right) { return std::move(left.add(right)); }
form operator-(form left, const form& right) { return std::move(left.add(right, -1)); }

void builder::normalise(form& sum) const {
  for (auto& [weight, x] : sum.terms)
    if (domains_.is_fixed(x))
      sum.constant = multiply_add(sum.constant, std::exchange(weight, 0), domains_.min(x));
  sum.merge();
}

view builder::new_variable(const domain& values, std::uint64_t bitset_up_to) {
  expect(!values.empty());
  if (values.size() == 1) return {0, values.min()};
  if (values.size() <= bitset_up_to) return {domains_.add_bitset_var(values)};
  const auto x = domains_.add_bounds_var({values.min(), values.max()});
  if (values.intervals().size() > 1) add_gaps(engine_, x, values);
  return {x};
}

lit builder::new_condition() { return domains_.lacks(new_variable(range(0, 1)).x, 0); }

interval bounds_of(const form& sum, const store& domains) {
  interval total{sum.constant, sum.constant};
  integer magnitude = std::abs(sum.constant);
  for (const auto [weight, x] : sum.terms) {
    const auto low = domains.min(x), high = domains.max(x);
    magnitude = multiply_add(magnitude, std::abs(weight), std::max(-low, high));
    total = {total.low + (weight * (weight > 0 ? low : high)),
             total.high + (weight * (weight > 0 ? high : low))};
  }
  return total;
}

view builder::as_view(form sum, std::uint64_t bitset_up_to) {
  normalise(sum);
  if (sum.terms.empty()) return {0, sum.constant};
  if (sum.terms.size() == 1 && sum.terms[0].weight == 1) return {sum.terms[0].x, sum.constant};
  return variable_for(sum, bitset_up_to);
}

view builder::variable_for(const form& sum, std::uint64_t bitset_up_to) {
  const auto [known, fresh] = known_views_.try_emplace({sum.terms, sum.constant});
  if (fresh) {
    const auto [low, high] = bounds(sum);
    known->second = new_variable(range(low, high), bitset_up_to);
    require_equal(known->second, sum);
  }
  return known->second;
}

void builder::forbid(lits together) {
  expect(engine_.nogoods.add(std::move(together), nogood_store::permanent, domains_));
}

void builder::require_within(view item, const domain& allowed) {
  const auto kept = allowed.intersected(values(item)).shifted(-item.offset);
  expect(!kept.empty());
  lits within;
  domains_.say_within(item.x, kept, within);
  for (const auto part : within) expect(domains_.impose(part, {}));
  if (!is_bitset_var(item) && kept.intervals().size() > 1) add_gaps(engine_, item.x, kept);
}

void builder::require_at_most(form sum, lit condition) {
  normalise(sum);
  const auto [low, high] = bounds(sum);
  if (high <= 0 || domains_.is_denied(condition)) return;
  if (low > 0 || sum.terms.size() == 1) return forbid({condition, negation(is_at_most(sum))});
  // Where any one flag can make up for the excess, it is a clause, which costs nothing to undo.
  const auto can_mend = [&](weighted part) {
    return domains_[part.x].words == 1 && domains_.size(part.x) == 2 &&
           std::abs(part.weight) * (domains_.max(part.x) - domains_.min(part.x)) >= high;
  };
  if (!std::ranges::all_of(sum.terms, can_mend))
    return engine_.add({std::move(sum.terms), -sum.constant, condition});
  lits all_worst{condition};
  for (const auto [weight, x] : sum.terms)
    all_worst.push_back(domains_.lacks(x, weight > 0 ? domains_.first_place(x) : domains_.last_place(x)));
  forbid(std::move(all_worst));
}

std::optional<std::pair<view, view>> builder::as_bitset_pair(const form& difference) const {
  const auto& terms = difference.terms;
  if (!difference.is_difference()) return {};
  const view one{terms[0].x, difference.constant * terms[0].weight}, other{terms[1].x};
  return is_bitset_var(one) && is_bitset_var(other) ? std::optional{std::pair{one, other}} : std::nullopt;
}

void builder::factor_out_divisor(form& sum) {
  const auto odd_one = std::ranges::min(sum.terms, {}, [](weighted part) { return std::abs(part.weight); });
  integer divisor = 0;
  for (const auto [weight, x] : sum.terms)
    if (x != odd_one.x) divisor = std::gcd(divisor, weight);
  expect(sum.constant % std::gcd(divisor, odd_one.weight) == 0);
  if (sum.terms.size() == 2 || odd_one.weight % divisor == 0) return;
  form steps;
  for (const auto [weight, x] : sum.terms)
    if (x != odd_one.x) steps.terms.push_back({weight / divisor, x});
  // The new equality has the steps twice, which must not make it overflow.
  if (const auto [low, high] = bounds(steps); std::max(-low, high) > largest_integer) return;
  sum.terms = {odd_one, {divisor, variable_for(steps, parameters::always_bitset).x}};
}

void builder::require_equal(const form& left, const form& right, lit condition) {
  auto difference = left - right;
  normalise(difference);
  if (as_bitset_pair(difference)) return forbid({condition, negation(is_equal(difference, 0))});
  if (difference.terms.size() > 1 && domains_.holds(condition)) factor_out_divisor(difference);
  require_at_most(0 - difference, condition);
  require_at_most(std::move(difference), condition);
}

std::optional<view> builder::as_small_set(form sum) {
  normalise(sum);
  const auto [low, high] = bounds(sum);
  if (sum.terms.empty() || high - low >= parameters::largest_unequal_sum) return {};
  const auto plain = as_view(sum, parameters::largest_unequal_sum);
  return is_bitset_var(plain) ? plain : variable_for(plain, parameters::largest_unequal_sum);
}

void builder::require_unequal(const form& left, const form& right) {
  auto difference = left - right;
  normalise(difference);
  auto pair = as_bitset_pair(difference);
  if (!pair && difference.terms.size() > 1) {
    const auto one = as_small_set(left), other = one ? as_small_set(right) : std::nullopt;
    if (other && one->x != other->x) pair = as_bitset_pair(form{*one} - *other);
  }
  if (!pair) return forbid({is_equal(difference, 0)});
  engine_.pairs.add_differs(pair->first.x, pair->second.x, -pair->first.offset);
}

void builder::require_unequal(view left, view right) {
  const auto is_open_set = [&](view item) { return is_bitset_var(item) && !domains_.is_fixed(item.x); };
  if (left.x == right.x || !is_open_set(left) || !is_open_set(right))
    return require_unequal(form{left}, form{right});
  engine_.pairs.add_differs(left.x, right.x, right.offset - left.offset);
}

lit builder::all_hold(lits conditions) {
  std::erase_if(conditions, [&](lit part) { return domains_.holds(part); });
  if (std::any_of(conditions.begin(), conditions.end(), [&](lit part) { return domains_.is_denied(part); }))
    return never;
  if (conditions.size() <= 1) return conditions.empty() ? always : conditions[0];
  const auto whole = new_condition();
  for (const auto part : conditions) forbid({whole, negation(part)});
  conditions.push_back(negation(whole));
  forbid(std::move(conditions));
  return whole;
}

lit builder::any_holds(lits conditions) {
  for (auto& part : conditions) part = negation(part);
  return negation(all_hold(std::move(conditions)));
}

lit builder::differ(lit one, lit other) {
  if (domains_.holds(one) || domains_.is_denied(one)) return domains_.holds(one) ? negation(other) : other;
  const auto result = new_condition();
  forbid({one, other, result});
  forbid({negation(one), negation(other), result});
  forbid({one, negation(other), negation(result)});
  forbid({negation(one), other, negation(result)});
  return result;
}

lit builder::is_within(view item, const domain& allowed) {
  const auto present = values(item);
  const auto kept = allowed.intersected(present).shifted(-item.offset);
  if (kept.empty() || kept.size() == present.size()) return kept.empty() ? never : always;
  lits within;
  if (!is_bitset_var(item)) {
    lits pieces;
    for (const auto part : kept.intervals()) {
      domains_.say_within(item.x, range(part.low, part.high), within);
      pieces.push_back(all_hold(std::exchange(within, {})));
    }
    return any_holds(std::move(pieces));
  }
  domains_.say_within(item.x, kept, within);
  if (within.size() == 1) return within[0];
  const auto result = new_condition();
  within.push_back(negation(result));
  forbid(std::move(within));
  lits outside{result};
  domains_.say_within(item.x, domains_.values(item.x).without(kept), outside);
  forbid(std::move(outside));
  return result;
}

lit builder::is_at_most(form sum) {
  normalise(sum);
  const auto [low, high] = bounds(sum);
  if (high <= 0 || low > 0) return high <= 0 ? always : never;
  if (sum.terms[0].weight < 0) return negation(is_at_most(1 - sum));
  const auto [known, fresh] = known_at_most_.try_emplace({sum.terms, sum.constant});
  if (!fresh) return known->second;
  if (sum.terms.size() == 1)
    return known->second = is_within({sum.terms[0].x},
                                     range(-saturation, floor_divide(-sum.constant, sum.terms[0].weight)));
  const auto result = known->second = new_condition();
  require_at_most(sum, result);
  require_at_most(1 - sum, negation(result));
  return result;
}

lit builder::is_equal(const form& left, const form& right) {
  auto difference = left - right;
  normalise(difference);
  if (difference.terms.empty()) return difference.constant == 0 ? always : never;
  if (difference.terms[0].weight < 0) difference = 0 - difference;
  const auto [known, fresh] = known_equal_.try_emplace({difference.terms, difference.constant});
  if (!fresh) return known->second;
  if (difference.terms.size() == 1) {
    const auto [weight, x] = difference.terms[0];
    const auto number = -difference.constant / weight;
    return known->second = difference.constant % weight == 0 ? is_within({x}, range(number, number)) : never;
  }
  const auto pair = as_bitset_pair(difference);
  if (!pair) return known->second = all_hold({is_at_most(difference), is_at_most(0 - difference)});
  known->second = new_condition();
  add_equal_iff(engine_, pair->first, pair->second, known->second);
  return known->second;
}

form builder::indicator(lit condition) {
  if (domains_.holds(condition) || domains_.is_denied(condition)) return domains_.holds(condition) ? 1 : 0;
  const auto x = domains_.owner(condition.slot);
  // A variable far from zero would overflow under a weight that is safe for a condition.
  if (domains_[x].count == 2 && domains_[x].sparse.empty() && std::abs(domains_[x].base) <= 1) {
    const form upper{view{x, -domains_[x].base}};
    return condition.data == 1 ? upper : 1 - upper;
  }
  const auto [known, fresh] = known_indicators_.try_emplace({condition.slot, condition.data});
  if (fresh) {
    const auto copy = new_condition();
    forbid({copy, negation(condition)});
    forbid({negation(copy), condition});
    known->second = {domains_.owner(copy.slot)};
  }
  return known->second;
}

form builder::choose(lit condition, const form& then, const form& otherwise) {
  if (domains_.holds(condition) || domains_.is_denied(condition))
    return domains_.holds(condition) ? then : otherwise;
  const auto one = bounds(then), other = bounds(otherwise);
  constexpr integer modest = integer{1} << 40U;
  if (one.low == one.high && other.low == other.high && std::abs(one.low) + std::abs(other.low) < modest)
    return form{other.low}.add(indicator(condition), one.low - other.low);
  const auto result = new_variable(range(std::min(one.low, other.low), std::max(one.high, other.high)));
  require_equal(result, then, condition);
  require_equal(result, otherwise, negation(condition));
  if (one.low >= other.high) require_at_most(result - then);
  if (one.high <= other.low) require_at_most(then - result);
  return result;
}

form builder::absolute(const form& sum) {
  const auto [low, high] = bounds(sum);
  if (low >= 0 || high <= 0) return low >= 0 ? sum : 0 - sum;
  const auto result = new_variable(range(0, std::max(-low, high)));
  const auto negative = is_at_most(sum + 1);
  require_at_most(sum - result);
  require_at_most(0 - sum - result);
  require_at_most(result + sum, negative);
  require_at_most(result - sum, negation(negative));
  return result;
}

form builder::product(const form& left, const form& right) {
  const auto one = bounds(left), other = bounds(right);
  if (one.low == one.high) return form{}.add(right, one.low);
  if (other.low == other.high) return form{}.add(left, other.low);
  if (one == interval{0, 1} && other == one)
    return indicator(all_hold({is_at_most(1 - left), is_at_most(1 - right)}));
  if (one == interval{0, 1}) return choose(is_at_most(1 - left), right, 0);
  if (other == interval{0, 1}) return choose(is_at_most(1 - right), left, 0);
  const auto [low, high] = product_bounds(one, other);
  // The validator has seen to it that no product that matters is larger.
  const auto result = new_variable(range(std::max(low, -largest_integer), std::min(high, largest_integer)));
  add_product(engine_, as_view(left), as_view(right), result);
  return result;
}

std::pair<form, form> builder::quotient_and_remainder(const form& dividend, const form& divisor) {
  const auto top = bounds(dividend), bottom = bounds(divisor);
  const auto largest = std::max(-top.low, top.high);
  const auto most_rest = std::min(largest, std::max(-bottom.low, bottom.high) - 1);
  const auto quotient = new_variable(bottom.low > 0 ? range(std::min<integer>(top.low / bottom.low, 0),
                                                            std::max<integer>(top.high / bottom.low, 0))
                                                    : range(-largest, largest));
  const auto rest = new_variable(range(top.low < 0 ? -most_rest : 0, top.high > 0 ? most_rest : 0));
  require_equal(dividend, product(quotient, divisor) + rest);
  const auto size = absolute(divisor);
  require_at_most(rest - size + 1);
  require_at_most(1 - size - rest);
  require_at_most(rest, is_at_most(dividend));
  require_at_most(0 - form{rest}, is_at_most(0 - dividend));
  return {quotient, rest};
}

form builder::extremum(const std::vector<form>& items, integer sign) {
  std::vector<view> views;
  interval span{-saturation, -saturation};
  for (const auto& item : items) {
    views.push_back(as_view(item));
    span = {std::max(span.low, least(domains_, views.back(), sign)),
            std::max(span.high, most(domains_, views.back(), sign))};
  }
  if (views.size() == 1) return views[0];
  const view result{
      span.high - span.low < static_cast<integer>(parameters::always_bitset)
          ? domains_.add_bitset_var(sign > 0 ? range(span.low, span.high) : range(-span.high, -span.low))
          : domains_.add_bounds_var(sign > 0 ? span : interval{-span.high, -span.low})};
  add_maximum(engine_, std::move(views), result, sign);
  return result;
}

form builder::element(const std::vector<form>& items, const form& position) {
  const auto at = as_view(position, parameters::largest_bitset);
  require_within(at, range(0, static_cast<integer>(items.size()) - 1));
  const auto places = values(at).values();
  if (places.size() == 1) return items[places[0]];
  std::vector<view> views(items.size());
  std::vector<interval> parts;
  bool all_bitsets = is_bitset_var(at), constant = true;
  for (const auto place : places) {
    views[place] = as_view(items[place]);
    all_bitsets = all_bitsets && is_bitset_var(views[place]);
    constant = constant && views[place].x == 0;
    const auto own = values(views[place]);
    parts.insert(parts.end(), own.intervals().begin(), own.intervals().end());
  }
  const auto result = new_variable(domain::of_intervals(std::move(parts)),
                                   all_bitsets ? parameters::largest_bitset : parameters::always_bitset);
  if (result.x == 0) return result;
  if (!all_bitsets || !is_bitset_var(result)) {
    for (const auto place : places) require_equal(result, views[place], is_equal(at, place));
  } else if (constant) {
    support_matrix allowed{domains_[at.x].count, domains_[result.x].count, false};
    for (const auto place : places)
      allowed.set(domains_.place_of(at.x, place - at.offset),
                  domains_.place_of(result.x, views[place].offset), true);
    engine_.pairs.add(at.x, result.x, std::move(allowed));
  } else {
    add_element(engine_, std::move(views), at, result);
  }
  return result;
}

}  // namespace entente::search::mac
