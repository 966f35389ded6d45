#include "mac/optimisation/worker.hpp"

#include "mac/compile/linear_rows.hpp"
#include "mac/optimisation/parameters.hpp"

namespace entente::search::mac {

std::vector<integer> values_of(const learning_search& solved) {
  std::vector<integer> values(solved.made.preferred.size());
  for (var x = 0; x < values.size(); ++x) values[x] = solved.domains().min(x);
  return values;
}

void blackboard::offer(const learning_search& solved) {
  const auto cost = solved.domains().min(total_of(solved));
  if (cost >= best) return;
  values = values_of(solved);
  best = cost;
  limit = std::min(limit, cost - 1);
}

void blackboard::post(const void* author, lits together) {
  nogoods_.emplace_back(author, std::move(together));
  if (nogoods_.size() <= parameters::most_posted_nogoods) return;
  nogoods_.pop_front();
  ++dropped_;
}

std::optional<form> add_reduced_costs(const reduced_costs& relaxed, learning_search& search) {
  const auto& domains = search.domains();
  auto magnitude = magnitude_of(relaxed.sum, domains) +
                   (static_cast<double>(relaxed.scale) * magnitude_of(view{total_of(search)}, domains));
  for (const auto& [row, multiplier] : relaxed.rows)
    magnitude += static_cast<double>(multiplier) * magnitude_of(row, domains);
  if (magnitude > 2 * parameters::largest_rewritten_sum) return {};
  builder build{search.engine};
  auto sum = relaxed.sum;
  try {
    for (const auto& [row, multiplier] : relaxed.rows) {
      const auto [low, high] = build.bounds(row);
      if (low > 0) throw contradiction{};
      const view slack{search.domains().add_bounds_var({std::max<integer>(-high, 0), -low})};
      build.require_equal(row + slack, 0);
      sum.add(slack, multiplier);
    }
    build.require_at_most(form{sum}.add(view{total_of(search)}, -relaxed.scale));
  } catch (const contradiction&) {
    search.note(search.domains().fail({}));
  }
  search.branching().take_new_variables();
  return sum;
}

bool subscription::is_behind(const blackboard& known) const {
  return known.limit < limit_ || known.best < best_ || known.suggestions > suggestions_ ||
         (wants_reduced_costs && !is_relaxed_ && known.useful_relaxation() != nullptr);
}

std::optional<form> subscription::catch_up(blackboard& known) {
  auto& branching = search_.branching();
  if (std::exchange(suggestions_, known.suggestions) < known.suggestions)
    branching.prefer(search_.made.views, known.suggestion);
  if (std::exchange(best_, known.best) > known.best)
    for (var x = 0; x < known.values.size(); ++x) branching.prefer(x, known.values[x]);
  limit_ = known.limit;
  search_.assume_at_most(total_of(search_), 1, known.lattice.round_down(known.limit));
  publish(known);
  known.read(this, nogoods_,
             [&](const lits& together) { search_.add_nogood(together, parameters::lbd_of_shared_nogoods); });
  const auto* relaxed = known.useful_relaxation();
  if (relaxed == nullptr || !wants_reduced_costs || !search_.is_consistent() ||
      std::exchange(is_relaxed_, true))
    return {};
  return add_reduced_costs(*relaxed, search_);
}

void subscription::publish(blackboard& known) {
  const auto is_common = [&](lit part) {
    return search_.domains().owner(part.slot) < search_.made.preferred.size();
  };
  for (auto& together : std::exchange(learned_, {}))
    if (std::ranges::all_of(together, is_common)) known.post(this, std::move(together));
}

}  // namespace entente::search::mac
