#include "mac/counting/residual_graph.hpp"

namespace entente::search::mac {

residual_graph::residual_graph(const block& local, block_domains domains, std::size_t room_for_verdicts)
    : block_{local},
      now_{.domains = std::move(domains),
           .is_open = std::vector<std::uint8_t>(local.domains.size(), 1),
           .values = std::vector<integer>(local.domains.size()),
           .room_for_verdicts = room_for_verdicts},
      residuals_(local.constraints.size()),
      states_(local.constraints.size(), state::dropped),
      constraints_on_(local.domains.size()),
      visits_(local.constraints.size()) {}

bool residual_graph::close(variable_id id) {
  fixed_.push_back(id);
  now_.is_open[id] = 0;
  now_.values[id] = now_.domains.min(id);
  return now_.domains.contains(id, now_.values[id]);
}

bool residual_graph::settle_root() {
  for (variable_id id = 0; id < constraints_on_.size(); ++id)
    if (now_.domains.is_fixed(id) && !close(id)) return false;
  for (index constraint = 0; constraint < states_.size(); ++constraint) {
    auto left = make_residual(block_.constraints[constraint]);
    const auto found = left->examine(now_);
    now_.checks += scope(constraint).size();
    if (found == standing::violated) return false;
    if (found == standing::entailed) continue;
    residuals_[constraint] = std::move(left);
    states_[constraint] = state::intact;
    for (const auto id : scope(constraint)) constraints_on_[id].push_back(constraint);
  }
  return true;
}

bool residual_graph::follow(std::span<const variable_id> changed, effect& out) {
  out.loosened.clear();
  out.narrowed.clear();
  const auto first_fixed = fixed_.size();
  for (const auto id : changed) {
    if (!now_.domains.is_fixed(id)) {
      out.narrowed.push_back(id);
    } else if (!close(id)) {
      return false;
    }
  }
  ++stamp_;
  const auto revisit_around = [&](variable_id id) {
    now_.checks += constraints_on_[id].size();
    return std::ranges::all_of(constraints_on_[id], [&](index constraint) {
      return !is_live(constraint) || !is_first_visit(constraint) || revisit(constraint, !is_open(id), out);
    });
  };
  // The fixed ones first, so that a constraint's one visit knows whether it has lost a variable.
  return std::ranges::all_of(std::span{fixed_}.subspan(first_fixed), revisit_around) &&
         std::ranges::all_of(out.narrowed, revisit_around);
}

bool residual_graph::revisit(index constraint, bool lost_variable, effect& out) {
  now_.checks += scope(constraint).size();
  const auto found = residuals_[constraint]->examine(now_);
  if (found == standing::violated) return false;
  if (found == standing::undecided && !lost_variable) return true;
  const auto next = found == standing::entailed ? state::dropped : state::reduced;
  changes_.emplace_back(constraint, std::exchange(states_[constraint], next));
  for (const auto id : scope(constraint))
    if (is_open(id)) out.loosened.push_back(id);
  return true;
}

void residual_graph::undo_to(mark earlier) {
  for (; fixed_.size() > earlier.fixed; fixed_.pop_back()) now_.is_open[fixed_.back()] = 1;
  for (; changes_.size() > earlier.changed; changes_.pop_back())
    states_[changes_.back().first] = changes_.back().second;
}

void residual_graph::describe(std::span<const variable_id> touched, std::string& key) {
  constexpr std::size_t states_in_a_byte = 4;
  key.clear();
  ++stamp_;
  for (variable_id previous = 0; const auto id : touched) {
    put_number(id - std::exchange(previous, id), key);
    now_.domains.describe(id, key);
    const auto& around = constraints_on_[id];
    for (std::size_t first = 0; first < around.size(); first += states_in_a_byte) {
      unsigned packed = 0;
      for (auto at = first; at < std::min(first + states_in_a_byte, around.size()); ++at)
        packed = (packed << 2U) | static_cast<unsigned>(states_[around[at]]);
      key.push_back(static_cast<char>(packed));
    }
    for (const auto constraint : around)
      if (states_[constraint] == state::reduced && is_first_visit(constraint))
        describe_reduced(constraint, key);
    now_.checks += 1 + around.size();
  }
}

void residual_graph::describe_reduced(index constraint, std::string& key) {
  const auto& ids = scope(constraint);
  for (std::size_t first = 0; first < ids.size(); first += word_bits) {
    word open = 0;
    for (auto at = first; at < std::min<std::size_t>(first + word_bits, ids.size()); ++at)
      if (is_open(ids[at])) open |= bit_of(at);
    put_number(open, key);
  }
  residuals_[constraint]->describe(now_, key);
  now_.checks += 2 * ids.size();
}

}  // namespace entente::search::mac
