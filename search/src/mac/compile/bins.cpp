#include "mac/compile/bins.hpp"

#include "mac/compile/all_different.hpp"
#include "mac/propagators/parameters.hpp"

namespace entente::search::mac {

/// Returns the bin.
std::optional<integer> bins::read_load(term sum, item_list& items) const {
  constexpr integer largest_size = integer{1} << 24U;
  constexpr std::size_t most_items = 1U << 16U;
  if (sum.code() != op::add || sum.arity() < 3 || sum.arity() > most_items) return {};
  // Most sums are of another kind, and show it in their last part.
  const auto* last = sum.root() - 1;
  if (last->code != op::equal && last->code != op::multiply) return {};
  std::optional<integer> bin;
  for (auto part : sum.operands()) {
    integer size = 1;
    if (part.code() == op::multiply && part.arity() == 2) {
      const std::size_t factor = part[0].code() == op::constant ? 0 : 1;
      size = part[factor].code() == op::constant ? part[factor].number() : -1;
      part = part[1 - factor];
    }
    if (size < 0 || size > largest_size || part.code() != op::equal || part[0].code() != op::variable ||
        part[1].code() != op::constant || bin.value_or(part[1].number()) != part[1].number())
      return {};
    bin = part[1].number();
    const auto [x, offset] = tabulate_.view_of(part[0].id());
    if (size > 0) items.emplace_back(x, offset, size);
  }
  return bin;
}

bool bins::take(term comparison) {
  const auto code = comparison.code();
  if (!is_comparison(code) || code == op::not_equal || is_condition(comparison[1].code())) return false;
  item_list items;
  const auto bin = read_load(comparison[0], items);
  auto other = bin ? tabulate_.linear(comparison[1]) : std::nullopt;
  if (!bin || !other) return false;
  auto& rules = packings_[std::move(items)][*bin];
  if (code == op::equal) {
    rules.exactly.push_back(std::move(*other));
  } else if (code == op::less || code == op::less_equal) {
    rules.at_most.push_back(*other - (code == op::less ? 1 : 0));
  } else {
    rules.at_least.push_back(*other + (code == op::greater ? 1 : 0));
  }
  return true;
}

form bins::load_of(const std::vector<packed_item>& items, integer bin) {
  form load;
  for (const auto& own : items) load.add(build_.indicator(build_.is_equal(own.bin, bin)), own.size);
  return load;
}

interval bins::range_of(const load_rules& rules, integer total) const {
  interval span{0, total};
  for (const auto* limits : {&rules.at_least, &rules.exactly})
    for (const auto& limit : *limits) span.low = std::max(span.low, build_.bounds(limit).low);
  for (const auto* limits : {&rules.at_most, &rules.exactly})
    for (const auto& limit : *limits) span.high = std::min(span.high, build_.bounds(limit).high);
  if (span.low > span.high) throw contradiction{};
  return span;
}

void bins::require(const load_rules& rules, const form& load) {
  for (const auto& limit : rules.at_least) build_.require_at_most(limit - load);
  for (const auto& limit : rules.at_most) build_.require_at_most(load - limit);
  for (const auto& amount : rules.exactly) build_.require_equal(load, amount);
}

void bins::post(const std::vector<packed_item>& items, const packing& loads) {
  integer total = 0;
  std::vector<view> choices;
  for (const auto& own : items) {
    total += own.size;
    choices.push_back(own.bin);
  }
  auto elsewhere = values_of(build_, choices);
  interval room{0, 0};
  bool has_open_limit = false;
  for (const auto& [bin, rules] : loads) {
    const auto [low, high] = range_of(rules, total);
    room = {room.low + low, room.high + high};
    elsewhere = elsewhere.without(range(bin, bin));
    for (const auto* limits : {&rules.at_least, &rules.at_most, &rules.exactly})
      for (const auto& limit : *limits) has_open_limit = has_open_limit || !limit.terms.empty();
  }
  const bool is_tight = has_open_limit || parameters::loosest_packing * room.low > total ||
                        (elsewhere.empty() && room.high < parameters::loosest_packing * total);
  form all_loads;
  std::vector<bin_load> held;
  for (const auto& [bin, rules] : loads) {
    const auto load = load_of(items, bin);
    if (!is_tight || loads.size() < 2) {
      require(rules, load);
      continue;
    }
    const auto [low, high] = range_of(rules, total);
    const auto amount =
        rules.exactly.empty() ? build_.new_variable(range(low, high)) : build_.as_view(rules.exactly[0]);
    build_.require_equal(load, amount);
    build_.require_within(amount, range(low, high));
    require(rules, amount);
    all_loads.add(amount);
    held.push_back({bin, amount});
  }
  if (held.empty()) return;
  if (!elsewhere.empty()) return build_.require_at_most(all_loads - total);
  build_.require_equal(all_loads, total);
  if (std::cmp_greater(total, items.size())) add_packing_bound(build_.engine(), items, std::move(held));
}

void bins::finish() {
  for (const auto& [listed, loads] : packings_) {
    std::vector<packed_item> items;
    items.reserve(listed.size());
    for (const auto& [x, offset, size] : listed) items.push_back({{x, offset}, size});
    post(items, loads);
  }
}

}  // namespace entente::search::mac
