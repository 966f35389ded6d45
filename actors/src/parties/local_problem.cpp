#include "local_problem.hpp"

#include "runtime/incumbent.hpp"

#include <entente/model/check.hpp>

#include <numeric>

namespace entente::actors::parties {

local_problem::local_problem(const party& me, const std::vector<std::string>& peers, const options& chosen)
    : me_{me},
      peers_{peers},
      present_(peers.size()),
      peer_keys_(peers.size()),
      ledgers_(peers.size()),
      earlier_ledgers_(peers.size()) {
  const auto& model = me.model;
  or_throw(validate(model));
  start_ = codes_of_start(model, chosen);
  std::iota(present_.begin(), present_.end(), 0);
  std::vector<peer_id> peer_of;
  for (peer_id next = 0; const auto& record : model.agents())
    peer_of.push_back(record.name == me.name ? self : next++);
  for (const auto& record : model.variables()) {
    owners_.push_back(record.owner ? peer_of[record.owner->index()] : self);
    codes_.push_back(record.codes.min());
  }
  places_.resize(owners_.size());
  sort_pieces();
  key_ = salted_key(chosen.seed);
}

void local_problem::forget(peer_id peer, std::string reason) {
  close_ledgers();
  if (std::erase(present_, peer) > 0) losses_.push_back(std::move(reason));
}

std::vector<std::string> local_problem::losses() const {
  return losses_.empty() ? std::vector<std::string>{"a party that is no peer of this one was lost"} : losses_;
}

agent_id local_problem::owner_number(variable_id id) { return id >> place_bits; }

variable_id local_problem::public_id(variable_id id) const {
  return ((owners_[id] == self ? number_ : peer_numbers_[owners_[id]]) << place_bits) | *places_[id];
}

bool local_problem::is_symbolic(variable_id id) const {
  return me_.model.variables()[id].kind == value_kind::symbols;
}

domain local_problem::public_codes(variable_id id) const {
  const auto& codes = me_.model.variables()[id].codes;
  return is_symbolic(id) ? range(0, static_cast<integer>(codes.size()) - 1) : codes;
}

std::vector<integer> local_problem::alphabet_of(variable_id id) const {
  auto codes = me_.model.variables()[id].codes.values();
  std::ranges::sort(codes, {}, [&](integer code) -> const std::string& { return me_.model.symbols()[code]; });
  return codes;
}

}  // namespace entente::actors::parties
