#include <entente/entente.hpp>

#include "callbacks.hpp"
#include "explanation.hpp"
#include "nodes/connect.hpp"
#include "planning/goals.hpp"
#include "runtime/incumbent.hpp"
#include "runtime/supervisor.hpp"

namespace entente {

expected<result> solve(const problem& model, const options& given) {
  return guarded([&] {
    const auto chosen = actors::with_blamed_callbacks(given);
    const actors::deadline clock{chosen};
    integer_problem lowered;
    integer cost_limit = 0;
    try {
      const auto stop = clock.as_interruption();
      lowered = actors::lower_for(model, chosen.goal, stop);
      cost_limit = actors::lift_cost_ceiling(model, lowered);
      if (auto split = actors::with_pairs_for(model, lowered, chosen, stop)) lowered = std::move(*split);
    } catch (const interrupted&) {
      return actors::result_before_search(model, chosen, clock);
    }
    actors::runner running{chosen, actors::nodes::connect};
    if (chosen.reveal != reveal::reasons)
      refuse("only a party has anything to reveal; a solve has the whole problem");
    actors::require_valid_gap(chosen);
    auto codes = actors::codes_of_start(model, chosen);
    auto outcome = supervise(running, model, lowered, chosen, clock, codes, cost_limit);
    actors::doubt_if_penalties_forbid(model, chosen.goal, outcome);
    explain(running, model, chosen, clock, outcome);
    running.add_news(outcome);
    return outcome;
  });
}

std::string_view to_string(status outcome) {
  switch (outcome) {
    case status::satisfiable: return "satisfiable";
    case status::optimal: return "optimal";
    case status::unsatisfiable: return "unsatisfiable";
    default: return "unknown";
  }
}

std::string_view version() { return ENTENTE_VERSION; }

}  // namespace entente
