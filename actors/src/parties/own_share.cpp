// From a party's pieces to its agent's part of the problem.
#include "local_problem.hpp"

#include "planning/goals.hpp"
#include "protocols/discreet/private_part.hpp"
#include "protocols/recipient.hpp"
#include "symbol_places.hpp"

#include <entente/detail/model/saturation.hpp>

#include <iterator>

namespace entente::actors::parties {
namespace {

void add_cost(interval& sum, interval part) {
  if (part.low < -largest_integer || part.high > largest_integer || sum.low < -largest_integer ||
      sum.high > largest_integer)
    refuse("the sum of the parties' costs could overflow: it must stay within 10^18");
  sum = {sum.low + part.low, sum.high + part.high};
}

}  // namespace

problem local_problem::problem_of(const std::function<bool(const piece&)>& is_wanted) const {
  problem part;
  problem_copier copier{me_.model, part};
  part.set_source(me_.model.source());
  for (variable_id id = 0; id < owners_.size(); ++id) copier.copy(id, {});
  for (const auto& each : pieces_)
    if (is_present(each) && is_wanted(each)) copier.copy(each);
  return part;
}

wire::census local_problem::census() const {
  const auto whole = problem_of([](const piece& /*any*/) { return true; });
  const auto lowered = lower(whole);
  const auto& goal = me_.model.objective();
  return {.optimises = me_.model.optimises(),
          .minimises = goal && goal->sense == direction::minimize,
          .maximises = goal && goal->sense == direction::maximize,
          .denominator = lowered.cost_denominator,
          .profile = profile_of(lowered),
          .is_partial = !losses_.empty()};
}

void local_problem::settle(agent_id number, std::vector<agent_id> peer_numbers, bool is_between_neighbours) {
  close_ledgers();
  number_ = number;
  peer_numbers_ = std::move(peer_numbers);
  is_between_neighbours_ = is_between_neighbours;
  const auto is_enforced = [&](const piece& part) { return enforcer_of(part) == number_; };
  enforced_ = problem_of(is_enforced);
  seen_ = problem_of(std::not_fn(is_enforced));
  lowered_ = lower(enforced_);
  if (is_between_neighbours) lowered_seen_ = lower(seen_);
}

agent_id local_problem::enforcer_of(const piece& part) const {
  auto deepest = number_;
  for (const auto id : part.scope)
    if (owners_[id] != self) deepest = std::max(deepest, peer_numbers_[owners_[id]]);
  return deepest;
}

wire::briefing local_problem::needed_below() const {
  std::map<variable_id, std::set<agent_id>> users;
  for (const auto& part : pieces_) {
    const auto enforcer = enforcer_of(part);
    if (enforcer == number_ || !is_present(part)) continue;
    for (const auto id : part.scope)
      if (owners_[id] == self) users[id].insert(enforcer);
  }
  wire::briefing needed;
  for (const auto& [id, all] : users)
    needed.separator.push_back({{public_id(id), public_codes(id)}, {all.begin(), all.end()}});
  return needed;
}

variable_id local_problem::global_id(variable_id id) const {
  return places_[id] ? public_id(id) : first_private_id + id;
}

interval local_problem::publish(integer_problem& lowered, const wire::census& all) const {
  alphabets shared;
  for (variable_id id = 0; id < owners_.size(); ++id) {
    if (!places_[id] || !is_symbolic(id)) continue;
    for (auto& code : shared[id] = alphabet_of(id))
      code = *enforced_.encode(variable{id}, me_.model.decode(variable{id}, code));
  }
  use_places(shared, lowered);
  const std::function renamed = [this](variable_id id) { return global_id(id); };
  for (auto& rule : lowered.constraints) rule = rename(rule, renamed);
  const auto factor = all.denominator / lowered.cost_denominator;
  interval sum{};
  for (auto& cost : lowered.costs) {
    add_cost(sum, product_bounds(bounds_of(cost.amount, lowered.domains), {factor, factor}));
    cost = rename(cost_term{cost.scope, factor == 1 ? cost.amount : factor * cost.amount}, renamed);
  }
  return sum;
}

integer local_problem::start_of(variable_id id) const {
  if (start_.empty()) return search::unknown;
  if (!places_[id] || !is_symbolic(id))
    return *enforced_.encode(variable{id}, me_.model.decode(variable{id}, start_[id]));
  const auto alphabet = alphabet_of(id);
  return std::ranges::find(alphabet, start_[id]) - alphabet.begin();
}

void local_problem::add_neighbours(agent_share& share) const {
  for (auto& other : share.separator) other.owner = owner_number(other.id);
  for (const auto& rule : lowered_seen_.constraints) share.shared_constraints.push_back(&rule);
  for (const auto& cost : lowered_seen_.costs) share.shared_costs.push_back(&cost);
  for (const auto peer : present_) {
    auto& told = share.neighbours[peer_numbers_[peer]];
    for (const auto id : variables_shared_with(peer))
      if (owners_[id] == self) told.insert(public_id(id));
  }
}

agent_share local_problem::make_share(const std::map<agent_id, wire::subtree_summary>& children,
                                      const std::optional<wire::briefing>& told, const wire::census& all,
                                      wire::subtree_summary& own) {
  if (!all.optimises) drop_costs(lowered_);
  std::vector<bool> is_used(owners_.size(), true);
  for (const auto id : unused_variables(lowered_)) is_used[id] = false;
  own.cost = publish(lowered_, all);
  if (all.is_discreet && all.optimises) own.cost = discreet::coarsened(own.cost);
  if (is_between_neighbours_) {
    if (!all.optimises) drop_costs(lowered_seen_);
    for (variable_id id = 0; id < owners_.size(); ++id)
      is_used[id] = is_used[id] || (places_[id] && is_present(id));
    publish(lowered_seen_, all);
  }

  std::map<variable_id, const domain*> own_domains, separator;
  for (variable_id id = 0; id < owners_.size(); ++id) {
    if (owners_[id] != self && !is_used[id]) continue;
    auto& codes = lowered_.domains[id];
    if (!places_[id] && !is_used[id] && me_.model.ignores_unused_variables())
      codes = range(codes.min(), codes.min());
    if (!(owners_[id] == self ? own_domains : separator).emplace(global_id(id), &codes).second)
      blame_sender("a peer gave two variables one number");
  }
  const auto add_needed = [&](const wire::subtree_summary::separator_variable& needed) {
    const auto& [id, codes] = needed;
    const bool is_known = owner_number(id) == number_ ? own_domains.contains(id) : owner_number(id) < number_;
    if (!is_known || codes.empty() ||
        *(owner_number(id) == number_ ? own_domains : separator).emplace(id, &codes).first->second != codes)
      blame_sender("a subtree depends on the unknown variable number " + std::to_string(id));
    return id;
  };
  agent_share share;
  for (const auto& [child, summary] : children) {
    auto& link = share.children.emplace_back(agent_share::child{child, {}, summary.cost});
    if (all.optimises) add_cost(own.cost, summary.cost);
    std::ranges::transform(summary.separator, std::back_inserter(link.separator), add_needed);
  }
  if (told) {
    for (const auto& each : told->separator) add_needed(each.variable);
    require(separator.size() == told->separator.size(), "a briefing does not fit its receiver");
  }
  for (variable_id id = 0; id < owners_.size(); ++id)
    if (owners_[id] == self) share.own.push_back({global_id(id), &lowered_.domains[id], 0, start_of(id)});
  std::ranges::sort(share.own, {}, &agent_share::variable::id);
  for (const auto& [id, codes] : separator) {
    share.separator.push_back({id, codes});
    if (!is_between_neighbours_) own.separator.push_back({id, *codes});
  }
  for (const auto& rule : lowered_.constraints) share.constraints.push_back(&rule);
  for (const auto& cost : lowered_.costs) share.costs.push_back(&cost);
  if (is_between_neighbours_) add_neighbours(share);
  return share;
}

}  // namespace entente::actors::parties
