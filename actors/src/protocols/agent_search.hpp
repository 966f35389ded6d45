// An agent's strategy, with the nogoods that it was sent. They outlive a context and a swap of strategy.
#pragma once

#include "protocol.hpp"

#include <deque>

namespace entente::actors {

enum class recall {
  latest,     ///< All of this context's nogoods, and a bounded number of earlier ones.
  per_value,  ///< AFC-ng's store: only those that fit the context, and the best one for each value.
};

class agent_search {
public:
  /// `me` outlives it.
  agent_search(const agent_spec& me, const surroundings& around, recall policy);

  /// Other agents' variables come first in `given`.
  void assume(search::context given);
  void learn(search::nogood conflict);
  /// After a slice: gives its rivals, if any, the strategy's short nogoods, and learns theirs.
  void trade_nogoods();
  /// The search starts over on the new strategy. A count or a listing would lose its place, so there the swap
  /// waits for the next context.
  void become(std::string name);

  [[nodiscard]] search::strategy& strategy() { return *strategy_; }
  [[nodiscard]] std::uint64_t checks() const { return past_checks_ + strategy_->checks(); }
  [[nodiscard]] std::uint64_t sample_checks() const { return past_samples_ + strategy_->sample_checks(); }
  [[nodiscard]] const std::deque<search::nogood>& nogoods() const { return nogoods_; }

private:
  [[nodiscard]] bool is_foreign(const search::literal& part) const;
  [[nodiscard]] bool fits_context(const search::nogood& conflict) const;
  [[nodiscard]] std::size_t lowest_depth(const search::nogood& conflict) const;
  void keep_if_best(search::nogood conflict);
  void forget_oldest();
  void forget_for_new_context();
  void install(const std::string& name);

  const agent_spec& me_;
  surroundings around_;
  recall policy_;
  std::unique_ptr<search::strategy> strategy_;
  std::optional<std::string> next_strategy_;
  search::context given_;
  /// By their places in the separator.
  std::vector<integer> foreign_values_;
  std::deque<search::nogood> nogoods_;
  std::uint64_t seen_in_exchange_ = 0;
  std::uint64_t past_checks_ = 0;
  std::uint64_t past_samples_ = 0;
};

}  // namespace entente::actors
