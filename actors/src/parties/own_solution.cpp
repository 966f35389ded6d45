// A party's part of the solution, and what it disclosed on the way.
#include "local_problem.hpp"

#include "protocols/recipient.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/search/evaluate.hpp>
#include <entente/model/check.hpp>

namespace entente::actors::parties {

void local_problem::adopt(std::span<const integer> values) {
  std::map<variable_id, variable_id> in_block;
  for (variable_id id = 0; id < owners_.size(); ++id)
    if (owners_[id] == self) in_block.emplace(global_id(id), id);
  for (std::size_t index = 0; const auto& [global, id] : in_block) {
    const auto code = values[index++];
    codes_[id] = places_[id] && is_symbolic(id)
                     ? alphabet_of(id)[code]
                     : *me_.model.encode(variable{id}, enforced_.decode(variable{id}, code));
  }
}

bindings local_problem::values_for(peer_id peer) const {
  bindings values;
  for (const auto id : variables_shared_with(peer)) {
    if (owners_[id] != self) continue;
    const auto alphabet = is_symbolic(id) ? alphabet_of(id) : std::vector<integer>{};
    values.push_back({public_id(id), is_symbolic(id)
                                         ? std::ranges::find(alphabet, codes_[id]) - alphabet.begin()
                                         : codes_[id]});
  }
  return values;
}

void local_problem::adopt(peer_id peer, const bindings& values) {
  for (const auto id : variables_shared_with(peer)) {
    if (owners_[id] != peer) continue;
    const auto& record = me_.model.variables()[id];
    const auto found = std::ranges::lower_bound(values, public_id(id), {}, &binding::variable);
    if (found == values.end() || found->variable != public_id(id))
      blame_sender("it gave no value for " + in_quotes(record.name));
    if (!public_codes(id).contains(found->code))
      blame_sender("it gave " + in_quotes(record.name) + " a value outside its domain");
    codes_[id] = is_symbolic(id) ? alphabet_of(id)[found->code] : found->code;
  }
}

assignment local_problem::solution() const {
  auto values = decode(me_.model, codes_);
  const auto remaining = losses_.empty() ? problem{} : problem_of([](const piece& /*any*/) { return true; });
  const auto broken = or_throw(check(losses_.empty() ? me_.model : remaining, values)).broken;
  if (!broken.empty()) blame_sender("the values that were agreed break " + in_quotes(broken[0]));
  return values;
}

integer local_problem::enforced_cost(const wire::census& all) const {
  const auto lowered = lower(enforced_);
  std::vector<integer> codes;
  codes.reserve(codes_.size());
  for (variable_id id = 0; id < codes_.size(); ++id)
    codes.push_back(*enforced_.encode(variable{id}, me_.model.decode(variable{id}, codes_[id])));
  integer sum = 0;
  for (const auto& cost : lowered.costs) sum += search::evaluate(cost.amount, codes).value();
  return sum * (all.denominator / lowered.cost_denominator);
}

void local_problem::translate(const std::map<variable_id, domain>& told,
                              std::map<variable_id, domain>& all) const {
  for (variable_id id = 0; id < owners_.size() && !told.empty(); ++id) {
    const auto found = places_[id] && is_present(id) ? told.find(public_id(id)) : told.end();
    if (found == told.end()) continue;
    auto codes = found->second;
    if (is_symbolic(id)) {
      const auto alphabet = alphabet_of(id);
      auto symbols = codes.intersected(range(0, std::ssize(alphabet) - 1)).values();
      for (auto& place : symbols) place = alphabet[place];
      codes = domain::of(symbols);
    }
    codes = codes.intersected(me_.model.variables()[id].codes);
    if (!codes.empty()) all[id] = all[id].united(codes);
  }
}

void local_problem::close_ledgers() {
  for (peer_id peer = 0; peer < peers_.size(); ++peer) {
    translate(std::exchange(ledgers_[peer].ruled_out, {}), earlier_ledgers_[peer].ruled_out);
    translate(std::exchange(ledgers_[peer].passed_over, {}), earlier_ledgers_[peer].passed_over);
    ledgers_[peer].last_proposed.clear();
  }
}

std::map<std::string, disclosure> local_problem::disclosed() const {
  constexpr std::uint64_t most_listed = 10'000;
  std::map<std::string, disclosure> all;
  for (peer_id peer = 0; peer < peers_.size(); ++peer) {
    auto& told = all[peers_[peer]];
    told.nogoods = ledgers_[peer].nogoods;
    told.costs = ledgers_[peer].costs;
    const auto list = [&](const auto& present, auto values, disclosure::values_by_variable& listed) {
      translate(present, values);
      for (const auto& [id, codes] : values) {
        auto& entry = listed[me_.model.variables()[id].name];
        entry.count = codes.size();
        if (entry.count > most_listed) continue;
        for (const auto code : codes.values()) entry.values.push_back(me_.model.decode(variable{id}, code));
      }
    };
    list(ledgers_[peer].ruled_out, earlier_ledgers_[peer].ruled_out, told.ruled_out);
    list(ledgers_[peer].passed_over, earlier_ledgers_[peer].passed_over, told.passed_over);
  }
  return all;
}

}  // namespace entente::actors::parties
