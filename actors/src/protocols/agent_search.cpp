#include "agent_search.hpp"
#include "nogood_exchange.hpp"
#include "parameters.hpp"

#include "api/custom_strategy.hpp"
#include "api/names.hpp"

namespace entente::actors {

agent_search::agent_search(const agent_spec& me, const surroundings& around, recall policy)
    : me_{me}, around_{around}, policy_{policy}, foreign_values_(me.depths.size(), search::unknown) {
  around_.settings = me.settings_from(around.settings);
  install(me.search);
}

void agent_search::install(const std::string& name) {
  if (strategy_) {
    past_checks_ = checks();
    past_samples_ = sample_checks();
  }
  const auto* customs = around_.custom_searches;
  if (customs != nullptr && customs->contains(name)) {
    strategy_ = make_custom_strategy(name, customs->at(name), me_.block, around_.settings);
  } else {
    strategy_ = entry_named(search::strategies(), name, "search").make(me_.block, around_.settings);
  }
  if (!me_.preferred.empty()) strategy_->prefer(me_.preferred);
  if (!strategy_->keeps_nogoods()) return;
  for (const auto& conflict : nogoods_) strategy_->learn(conflict);
}

bool agent_search::is_foreign(const search::literal& part) const {
  return part.variable >= me_.block->own_count && part.variable < me_.variables.size();
}

bool agent_search::fits_context(const search::nogood& conflict) const {
  return std::ranges::all_of(conflict, [&](const search::literal& part) {
    return !is_foreign(part) || part.values.contains(foreign_values_[part.variable - me_.block->own_count]);
  });
}

void agent_search::forget_oldest() {
  constexpr std::size_t bytes_of_a_literal = 64;
  const auto affordable = me_.memory_budget / 4 / (bytes_of_a_literal * (1 + me_.variables.size()));
  while (nogoods_.size() > std::min(parameters::most_carried_nogoods, affordable)) nogoods_.pop_front();
}

void agent_search::forget_for_new_context() {
  if (policy_ == recall::latest) return forget_oldest();
  std::erase_if(nogoods_, [&](const search::nogood& conflict) { return !fits_context(conflict); });
}

void agent_search::assume(search::context given) {
  given_ = std::move(given);
  const auto before = std::exchange(foreign_values_, std::vector(foreign_values_.size(), search::unknown));
  for (const auto& part : given_)
    if (is_foreign(part)) foreign_values_[part.variable - me_.block->own_count] = part.values.min();
  if (foreign_values_ != before) forget_for_new_context();
  if (next_strategy_) install(*std::exchange(next_strategy_, {}));
  strategy_->assume(given_);
  if (strategy_->keeps_nogoods()) return;
  for (const auto& conflict : nogoods_)
    if (fits_context(conflict)) strategy_->learn(conflict);
}

std::size_t agent_search::lowest_depth(const search::nogood& conflict) const {
  std::size_t lowest = 0;
  for (const auto& part : conflict)
    if (is_foreign(part)) lowest = std::max(lowest, me_.depth_of(part.variable) + 1);
  return lowest;
}

// Of two nogoods that rule out the same values, the one with the higher lowest variable jumps further back.
void agent_search::keep_if_best(search::nogood conflict) {
  const auto own_part = [&](search::nogood parts) {
    std::erase_if(parts, [&](const search::literal& part) { return is_foreign(part); });
    return parts;
  };
  const auto rival = std::ranges::find(nogoods_, own_part(conflict), own_part);
  if (rival == nogoods_.end()) return nogoods_.push_back(std::move(conflict));
  if (lowest_depth(conflict) < lowest_depth(*rival)) *rival = std::move(conflict);
}

void agent_search::learn(search::nogood conflict) {
  strategy_->learn(conflict);
  if (policy_ == recall::per_value) {
    if (fits_context(conflict)) keep_if_best(std::move(conflict));
    return;
  }
  nogoods_.push_back(std::move(conflict));
  // They are then only a head start for the next strategy. A root's context never changes.
  if (strategy_->keeps_nogoods()) forget_oldest();
}

void agent_search::trade_nogoods() {
  if (around_.exchange == nullptr || !strategy_->keeps_nogoods()) return;
  auto offered = strategy_->take_shareable_nogoods();
  for (const auto& conflict : around_.exchange->trade(std::move(offered), seen_in_exchange_))
    strategy_->learn(conflict);
}

void agent_search::become(std::string name) {
  next_strategy_ = std::move(name);
  if (me_.task != task::count && me_.task != task::list) assume(given_);
}

}  // namespace entente::actors
