#include "mac/optimisation/neighbourhoods.hpp"

#include "mac/optimisation/parameters.hpp"

#include <cmath>

namespace entente::search::mac {

neighbourhoods::neighbourhoods(const block& local, const translation& made, std::mt19937_64& random)
    : random_{random},
      scopes_of_(made.preferred.size()),
      objective_{made.objective.terms},
      kept_(made.preferred.size()),
      stamps_(made.preferred.size()) {
  const auto variables_of = [&](const std::vector<variable_id>& ids) {
    std::vector<var> scope;
    for (const auto id : ids)
      if (made.views[id].x != 0) scope.push_back(made.views[id].x);
    return scope;
  };
  for (const auto& constraint : local.constraints) add_scope(variables_of(constraint.scope));
  for (std::size_t i = 0; i < local.costs.size(); ++i) {
    auto scope = variables_of(local.costs[i].scope);
    for (const auto [weight, x] : made.costs[i].terms) scope.push_back(x);
    add_scope(std::move(scope));
  }
}

void neighbourhoods::add_scope(std::vector<var> scope) {
  std::ranges::sort(scope);
  scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
  if (scope.size() < 2) return;
  for (const auto x : scope) scopes_of_[x].push_back(static_cast<index>(scopes_.size()));
  scopes_.push_back(std::move(scope));
}

void neighbourhoods::set_decisions(std::vector<var> decisions) {
  decisions_ = std::move(decisions);
  is_decision_.assign(stamps_.size(), false);
  for (const auto x : decisions_) is_decision_[x] = true;
}

void neighbourhoods::set_reduced_costs(const form& sum) {
  reduced_costs_.assign(stamps_.size(), 0);
  for (const auto [weight, x] : sum.terms) reduced_costs_[x] = static_cast<double>(weight);
}

bool neighbourhoods::offers(selection how) const {
  if (how == selection::costly) return objective_.size() > 1;
  return how != selection::by_reduced_cost || !reduced_costs_.empty();
}

void neighbourhoods::visit(var x) {
  ++steps_;
  if (is_full() || std::exchange(stamps_[x], stamp_) == stamp_) return;
  visited_.push_back(x);
  if (is_decision_[x]) freed_.push_back(x);
}

/// A short constraint ties its variables more closely than a long one, so it is the likelier.
const std::vector<var>* neighbourhoods::scope_near(var x) {
  if (scopes_of_[x].empty()) return nullptr;
  const auto &one = scopes_[any_of(scopes_of_[x])], &other = scopes_[any_of(scopes_of_[x])];
  return below(one.size() + other.size()) < other.size() ? &one : &other;
}

var neighbourhoods::costly_variable(std::span<const integer> values, const store& domains) {
  var chosen = any_of(objective_).x;
  double total = 0;
  for (const auto [weight, x] : objective_) {
    const auto regret =
        static_cast<double>(weight * (values[x] - (weight > 0 ? domains.min(x) : domains.max(x))));
    total += regret;
    if (regret > 0 && draw_fraction(random_) * total < regret) chosen = x;
  }
  steps_ += objective_.size();
  return chosen;
}

template <class Seed>
void neighbourhoods::walk(Seed seed, bool takes_scopes) {
  for (auto seeds = 1 + below(parameters::most_seeds); seeds > 0; --seeds) visit(seed());
  for (std::size_t misses = 0; !is_full(); ++misses) {
    const auto before = visited_.size();
    // Early ones are likelier, so that it spreads around the seeds.
    const auto* scope = scope_near(visited_[below(1 + below(visited_.size()))]);
    if (scope == nullptr || misses > parameters::misses_before_jumping) {
      visit(any_of(decisions_));
    } else if (takes_scopes) {
      const auto first = below(scope->size());
      for (std::size_t i = 0; i < scope->size() && !is_full(); ++i)
        visit((*scope)[(first + i) % scope->size()]);
    } else {
      visit(any_of(*scope));
    }
    if (visited_.size() > before) misses = 0;
  }
}

template <class Key>
void neighbourhoods::take_least(Key key) {
  keyed_.clear();
  for (const auto x : decisions_) keyed_.emplace_back(key(x, draw_fraction(random_)), x);
  std::ranges::nth_element(keyed_, keyed_.begin() + static_cast<std::ptrdiff_t>(size_) - 1);
  for (std::size_t i = 0; i < size_; ++i) visit(keyed_[i].second);
  steps_ += 2 * keyed_.size();
}

void neighbourhoods::take_segments() {
  const auto length = 1 + (size_ / (1 + below(parameters::most_seeds)));
  while (!is_full())
    for (std::size_t first = below(decisions_.size()), i = 0; i < length; ++i)
      visit(decisions_[(first + i) % decisions_.size()]);
}

void neighbourhoods::rearrange() {
  const auto count = decisions_.size();
  const auto scale = draw_fraction(random_);
  const auto length =
      std::min(count, 1 + static_cast<std::size_t>(std::pow(static_cast<double>(count), scale)));
  const auto run = std::span{decisions_}.subspan(below(count - length + 1), length);
  const auto move = below(3);
  for (std::size_t i = 0; i + 1 < length; ++i) {
    if (move == 0) std::swap(kept_[run[i]], kept_[run[i + 1]]);
    if (move == 1) std::swap(kept_[run[length - 1 - i]], kept_[run[length - 2 - i]]);
    if (move == 2 && i < length / 2) std::swap(kept_[run[i]], kept_[run[length - 1 - i]]);
  }
  size_ = count;
  visit(move == 0 ? run.back() : run.front());
  if (below(2) == 0) visit(any_of(decisions_));
}

/// Each value has a random rank. Few values may already have too many variables, so the ranks of the first
/// two are mixed.
void neighbourhoods::take_same_values(std::span<const integer> values) {
  const auto one = values[any_of(decisions_)], other = values[any_of(decisions_)];
  const auto salt = random_() | 1U;
  take_least([&](var x, double noise) {
    if (values[x] == one || values[x] == other) return noise;
    return 1 + noise + static_cast<double>(((static_cast<std::uint64_t>(values[x]) + salt) * salt) >> 40U);
  });
}

void neighbourhoods::choose(selection how, std::size_t size, std::span<const integer> values,
                            const store& domains, std::uint64_t& checks) {
  ++stamp_;
  visited_.clear();
  freed_.clear();
  size_ = std::clamp<std::size_t>(size, 1, decisions_.size());
  for (const auto x : decisions_) kept_[x] = values[x];
  const auto any_decision = [&] { return any_of(decisions_); };
  switch (how) {
    case selection::at_random: take_least([](var /*x*/, double noise) { return noise; }); break;
    case selection::segments: take_segments(); break;
    case selection::rearranged: rearrange(); break;
    case selection::walk: walk(any_decision, false); break;
    case selection::scopes: walk(any_decision, true); break;
    case selection::costly: walk([&] { return costly_variable(values, domains); }, below(2) == 0); break;
    case selection::same_values: take_same_values(values); break;
    case selection::near_values:
      take_least([&, middle = values[any_decision()]](var x, double noise) {
        return static_cast<double>(std::abs(values[x] - middle)) + noise;
      });
      break;
    case selection::by_reduced_cost:
      take_least([&](var x, double noise) {
        const auto price = reduced_costs_[x];
        const bool agrees = values[x] == (price > 0 ? domains.min(x) : domains.max(x));
        return (1 + (agrees ? std::abs(price) : 0)) * noise;
      });
      break;
  }
  checks += decisions_.size() + std::exchange(steps_, 0);
}

void neighbourhoods::free_dependants(std::uint64_t& checks) {
  for (const auto x : freed_) {
    checks += scopes_of_[x].size();
    for (const auto id : scopes_of_[x]) {
      if (scopes_[id].size() > parameters::longest_defining_scope) continue;
      for (const auto other : scopes_[id])
        if (!is_decision_[other]) stamps_[other] = stamp_;
    }
  }
}

}  // namespace entente::search::mac
