// What a party has told one peer. A message that rules values out or gives costs enters that with its
// `disclose`.
#pragma once

#include "places.hpp"

namespace entente::actors {

struct ledger {
  std::map<variable_id, domain> ruled_out, passed_over;
  std::map<variable_id, integer> last_proposed;
  std::uint64_t nogoods = 0, costs = 0;
  /// Set before each `disclose`.
  const agent_spec* speaker = nullptr;
  bool optimises = false;

  void add_cost(bool is_given = true) { costs += optimises && is_given ? 1 : 0; }

  void add_nogood(const search::nogood& conflict, bool has_cost_limit = false) {
    if (has_cost_limit) return add_cost();
    ++nogoods;
    for (const auto& [id, values] : conflict) ruled_out[id] = ruled_out[id].united(values);
  }

  /// The peer sees that the last one was given up.
  void add_proposal(variable_id id, integer code) {
    const auto last = std::exchange(last_proposed.try_emplace(id, code).first->second, code);
    passed_over[id] = passed_over[id].united(range(last, last)).without(range(code, code));
  }

  /// Over whole domains. A value is ruled out if all of its cells are forbidden.
  void add_table(std::span<const variable_id> scope, std::span<const search::costs::cost> cells) {
    costs += cells.size();
    if (std::ranges::find(cells, search::costs::forbidden) == cells.end()) return;
    for (auto stride = cells.size(); const auto id : scope) {
      const auto& codes = speaker->block->domains[speaker->local_index(id)];
      stride /= codes.size();
      std::vector<bool> is_possible(codes.size());
      for (std::size_t cell = 0; cell < cells.size(); ++cell)
        if (cells[cell] != search::costs::forbidden) is_possible[cell / stride % is_possible.size()] = true;
      std::vector<integer> values;
      for (std::size_t place = 0; place < is_possible.size(); ++place)
        if (!is_possible[place]) values.push_back(code_at(codes, static_cast<integer>(place)));
      if (!values.empty()) ruled_out[id] = ruled_out[id].united(domain::of(values));
    }
  }
};

}  // namespace entente::actors
