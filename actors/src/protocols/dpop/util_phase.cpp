// From the leaves up, each agent eliminates its own variables, and sends what is left.
#include "agent.hpp"

#include "parameters.hpp"

#include <cmath>

namespace entente::actors {
namespace {

constexpr double most_countable = 1.8e19;

std::uint64_t whole_bytes(double bytes) {
  return static_cast<std::uint64_t>(std::min(bytes, most_countable));
}

}  // namespace

void inference_agent::tabulate() {
  network_ = costs::tabulate(me_.block, settings_);
  if (!network_) return;
  for (const auto& table : network_->tables) checks_ += table.cells.size();
  phase_ = awaited_ == 0 ? phase::eliminating : phase::awaiting_utils;
}

// The room goes by what each part took last time. A part that is given too little splits its buckets further.
void inference_agent::on_refine(agent_id /*parent*/, refine order, outbox& out) {
  begin_pass(me_.children.empty() ? phase::eliminating : phase::awaiting_utils, refine::name);
  order.bytes = std::min<std::uint64_t>(order.bytes, me_.whole_budget());
  auto before = 1 + bounds_->bytes();
  for (const auto& last : utils_) before += 1 + static_cast<double>(last.bytes);
  const auto share_for = [&](double bytes) {
    if (order.cells == refine::exactly) return order;
    return refine{order.cells, whole_bytes(static_cast<double>(order.bytes) * (1 + bytes) / before)};
  };
  refinement_ = share_for(bounds_->bytes());
  bounds_.reset();
  for (std::size_t i = 0; i < utils_.size(); ++i)
    out.push_back(
        {me_.children[i].agent, share_for(static_cast<double>(std::exchange(utils_[i], {}).bytes))});
}

void inference_agent::on_util(agent_id child, util answer, outbox& /*out*/) {
  // The first may come while this agent still tabulates.
  const auto index = take_answer(child, phase_ == phase::tabulating ? phase_ : phase::awaiting_utils,
                                 util::name, answer.work);
  if (answer.facts.has_value() == tree_.has_value()) refuse_out_of_turn(util::name);
  utils_[index] = std::move(answer);
  if (awaited_ == 0 && phase_ == phase::awaiting_utils) phase_ = phase::eliminating;
}

subtree_facts inference_agent::build_tree() {
  subtree_facts own{.floor = network_->offset,
                    .functions = network_->tables.size() + network_->formulas.size(),
                    .has_start = !me_.preferred.empty()};
  double exact_bytes = 0;
  std::vector<costs::subtree_below> subtrees;
  for (std::size_t i = 0; i < utils_.size(); ++i) {
    auto facts = *std::exchange(utils_[i].facts, {});
    for (auto& tie : facts.ties) to_local(tie.scope);
    for (auto& scope : facts.exact_scopes) to_local(scope);
    subtrees.push_back({me_.children[i].separator, {std::move(facts.ties), std::move(facts.exact_scopes)}});
    own.floor = std::clamp(own.floor + facts.floor, -search::unbounded, search::unbounded);
    own.functions += facts.functions;
    own.has_start = own.has_start || facts.has_start;
    exact_bytes += static_cast<double>(facts.exact_bytes);
  }
  tree_.emplace(*std::exchange(network_, {}), me_.block->own_count, me_.depths, std::move(subtrees),
                settings_.seed, parameters::orders_tried, settings_.halt);
  search_.emplace(*tree_, me_.memory_budget / 4);
  own.exact_bytes = whole_bytes(exact_bytes + (tree_->exact_cells() * sizeof(costs::cost)));
  auto [ties, exact_scopes] = tree_->make_outline();
  has_foreign_ties_ = !ties.empty();
  for (auto& tie : own.ties = std::move(ties)) to_global(tie.scope);
  for (auto& scope : own.exact_scopes = std::move(exact_scopes)) to_global(scope);
  return own;
}

void inference_agent::eliminate(std::uint64_t limit, outbox& out) {
  if (!tree_) unsent_facts_ = build_tree();
  if (!bounds_) {
    std::vector<costs::subtree_bound> subtrees;
    for (auto& answer : utils_)
      for (auto& table :
           subtrees.emplace_back(costs::subtree_bound{std::move(answer.tables), answer.is_exact}).tables)
        to_local(table.scope);
    const auto cells =
        refinement_.cells == refine::exactly ? INFINITY : static_cast<double>(refinement_.cells);
    bounds_.emplace(*tree_, subtrees, cells, static_cast<double>(refinement_.bytes));
  }
  if (!bounds_->resume(checks_, limit)) return;
  search_->use(*bounds_);
  util own{bounds_->bound().tables, bounds_->bound().is_exact, whole_bytes(bounds_->bytes()), 0,
           std::exchange(unsent_facts_, {})};
  for (auto& table : own.tables) to_global(table.scope);
  for (const auto& answer : utils_) own.bytes += answer.bytes;
  end_pass(std::move(own), out);
}

}  // namespace entente::actors
