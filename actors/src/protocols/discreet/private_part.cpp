#include "private_part.hpp"

#include <entente/detail/search/evaluate.hpp>

#include <numeric>

namespace entente::actors::discreet {
namespace {

/// Of several conflicts, the one that jumps furthest back, whichever constraint has it.
void keep_earliest(std::optional<levels>& kept, levels other) {
  if (!kept || std::lexicographical_compare(other.rbegin(), other.rend(), kept->rbegin(), kept->rend()))
    kept = std::move(other);
}

}  // namespace

// One near the limit stays, or the sum would overflow.
interval coarsened(interval costs) {
  constexpr integer factor = 1000, largest_rounded = largest_integer / factor;
  if (std::max(-costs.low, costs.high) > largest_rounded) return costs;
  integer size = factor * factor * factor;
  while (size < std::max(-costs.low, costs.high)) size *= factor;
  return {costs.low < 0 ? -size : 0, size};
}

private_part::private_part(const agent_spec& me, const search::settings& around)
    : me_{me}, block_{*me.block}, settings_{around} {
  std::set<variable_id> told;
  for (const auto& link : me.neighbours) told.insert(link.separator.begin(), link.separator.end());
  own_shared_.assign(told.begin(), told.end());
  for (variable_id id = 0; id < block_.domains.size(); ++id)
    if (!is_private(id)) all_shared_.push_back(id);
  const auto takes_search = [&](const auto& item) {
    return std::ranges::any_of(item.scope, [&](variable_id id) { return is_private(id); });
  };
  for (const auto& rule : block_.constraints)
    if (std::ranges::all_of(rule.scope, [&](variable_id id) { return id < block_.own_count; }))
      (takes_search(rule) ? searched_rules_ : evaluated_rules_).push_back(&rule);
  for (const auto& cost : block_.costs) {
    (takes_search(cost) ? searched_costs_ : evaluated_costs_).push_back(&cost);
    floor_ += std::min<integer>(bounds_of(cost.amount, block_.domains).low, 0);
  }
  floor_ = coarsened({floor_, 0}).low;
}

private_part::appraisal private_part::evaluate(const view& known) const {
  appraisal found;
  for (const auto* rule : evaluated_rules_)
    if (known.knows_all(rule->scope) && !search::satisfies(*rule, known.values()))
      keep_earliest(found.conflict, known.because_of_all(rule->scope));
  for (const auto* cost : evaluated_costs_) {
    if (!known.knows_all(cost->scope)) continue;
    const auto amount = search::evaluate(cost->amount, known.values());
    if (!amount) {
      keep_earliest(found.conflict, known.because_of_all(cost->scope));
    } else if (*amount != 0) {
      found.least.cost += *amount;
      found.least.because = united(found.least.because, known.because_of_all(cost->scope));
    }
  }
  return found;
}

// What the search rests on would show how the private variables hang together, so it blames all own values.
private_part::appraisal private_part::appraise(const view& known) {
  auto found = evaluate(known);
  if (found.conflict) return found;
  if (own_shared_.size() < block_.own_count) {
    solve(known);
    if (!solution_) return {known.because_of_all(own_shared_)};
    if (block_.optimises && solution_->back() != 0) {
      found.least.cost += solution_->back();
      found.least.because = united(found.least.because, known.because_of_all(own_shared_));
    }
  }
  if (floor_ == 0) return found;
  // Any value that is still open could bring the cost down.
  if (!known.knows_all(all_shared_)) return {};
  return {.least = {found.least.cost - floor_, known.because_of_all(all_shared_)}};
}

void private_part::solve(const view& known) {
  search::context given;
  for (const auto id : own_shared_)
    if (known.knows(id)) given.push_back(search::equals(id, known.values()[id]));
  if (search_ && given == given_) return;
  const auto variable = &search::literal::variable;
  if (!search_ || !std::ranges::equal(given, given_, {}, variable, variable)) renew_search(known);
  given_ = std::move(given);
  solution_.reset();
  if (!is_solvable(*search_, given_, settings_)) return;
  solution_.emplace(search_->solution().begin(), search_->solution().end());
  if (block_.optimises) minimise();
}

void private_part::renew_search(const view& known) {
  const auto part = std::make_shared<search::block>();
  part->own_count = block_.own_count;
  part->domains.assign(block_.domains.begin(),
                       block_.domains.begin() + static_cast<std::ptrdiff_t>(block_.own_count));
  part->optimises = block_.optimises;
  const auto is_due = [&](const auto* item) {
    return std::ranges::all_of(item->scope,
                               [&](variable_id id) { return is_private(id) || known.knows(id); });
  };
  for (const auto* rule : searched_rules_)
    if (is_due(rule)) part->constraints.push_back(*rule);
  for (const auto* cost : searched_costs_)
    if (is_due(cost)) part->costs.push_back(*cost);
  search_ = search::strategies().front().make(part, settings_);
  if (!me_.preferred.empty()) search_->prefer(me_.preferred);
}

// The solution in hand is often the cheapest, so every other probe asks just that, and the rest bisect.
void private_part::minimise() {
  auto& best = solution_.value();
  auto given = given_;
  given.emplace_back();
  bool bisects = false;
  for (auto least = floor_; least < best.back(); bisects = !bisects) {
    const auto tried = bisects ? std::midpoint(least, best.back() - 1) : best.back() - 1;
    given.back() = search::at_most(static_cast<variable_id>(best.size() - 1), tried);
    if (is_solvable(*search_, given, settings_)) {
      best.assign(search_->solution().begin(), search_->solution().end());
    } else {
      least = tried + 1;
    }
  }
}

std::vector<integer> private_part::own_values(const view& known) const {
  auto values = solution_ ? *solution_ : known.values();
  values.resize(block_.own_count);
  return values;
}

}  // namespace entente::actors::discreet
