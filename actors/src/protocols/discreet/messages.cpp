#include "messages.hpp"

#include <entente/detail/model/saturation.hpp>

#include <iterator>

namespace entente::actors::discreet {
namespace {

void require_levels(const levels& all) { require(ascends(all), "a list of steps is out of order"); }

void require_trail(const std::vector<step>& trail) {
  require(std::ranges::count(trail, caller, &step::proposer) == 0, "a step has no proposer");
}

void require_limit(std::optional<integer> limit) {
  require(!limit || (*limit >= -1 && *limit <= saturation), "a cost limit is out of range");
}

void require_senders_values(const std::vector<told_value>& all, const recipient& at) {
  at.require_neighbour();
  for (const auto& each : all) {
    const auto local = at.require_variable(each.variable);
    require(local >= at.block.own_count && at.me.owners[local - at.block.own_count] == at.from,
            "a value does not come from its owner");
    at.require_value(each.variable, each.code);
    require_levels(each.because);
  }
}

}  // namespace

levels united(const levels& one, const levels& other) {
  levels both;
  std::ranges::set_union(one, other, std::back_inserter(both));
  return both;
}

void excess::add(const excess& more) {
  cost += more.cost;
  because = united(because, more.because);
  validate();
}

void excess::validate() const {
  require(cost >= 0 && cost <= saturation, "a cost is out of range");
  require_levels(because);
}

void propose::validate(const recipient& at) const {
  require_trail(trail);
  require_senders_values(values, at);
}

void yes::validate(const recipient& at) const {
  require_senders_values(values, at);
  added.validate();
}

void no::validate(const recipient& at) const {
  at.require_neighbour();
  require_levels(conflict);
}

void no::disclose(ledger& to) const {
  search::nogood refused;
  refused.reserve(values.size());
  for (const auto [id, code] : values) refused.push_back(search::equals(id, code));
  to.add_nogood(refused);
}

void turn::validate(const recipient& at) const {
  if (at.from != at.me.parent) at.require_child();
  require_trail(trail);
  spent.validate();
  require_limit(limit);
}

void backjump::validate(const recipient& /*at*/) const {
  require_levels(conflict);
  require_limit(limit);
}

}  // namespace entente::actors::discreet
