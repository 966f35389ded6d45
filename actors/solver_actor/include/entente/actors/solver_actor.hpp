// A `solver` as a typed actor, for applications that are built on CAF. Link `entente::solver_actor`.
#pragma once

#include <entente/actors/solve.hpp>

#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/atom.hpp>
#include <caf/error.hpp>
#include <caf/typed_actor.hpp>
#include <caf/typed_event_based_actor.hpp>

namespace entente {

using load_atom = caf::atom_constant<caf::atom("load")>;
using set_atom = caf::atom_constant<caf::atom("set")>;
using require_atom = caf::atom_constant<caf::atom("require")>;
using retract_atom = caf::atom_constant<caf::atom("retract")>;
using solve_atom = caf::atom_constant<caf::atom("solve")>;
using swap_atom = caf::atom_constant<caf::atom("swap")>;
using stop_atom = caf::atom_constant<caf::atom("stop")>;

/// A solution that is better than the last of its solve, or the next of a listing.
struct found_solution {
  assignment values;
  std::optional<decimal> objective;
};

}  // namespace entente

// These stay within one process. `options::nodes` is the way to other machines.
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::constraint)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::domain)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::expression)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::found_solution)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::label)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::options)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::problem)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::result)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::search_swap)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::table)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::variable)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(std::vector<entente::value>)

namespace entente {

/// Problems, changes and solves are taken in order, so each waits for an earlier solve to end. `swap_atom`
/// and `stop_atom` do not wait. Ending the actor stops its solves too, and each is still answered.
using solver_actor = caf::typed_actor<
    // Replaces the problem. The options' callbacks run on a thread of the solver's own.
    caf::reacts_to<load_atom, problem, options>,
    // The changes of a `solver`.
    caf::reacts_to<set_atom, variable, domain>, caf::reacts_to<set_atom, variable, std::vector<value>>,
    caf::replies_to<require_atom, expression, label>::with<constraint>,
    caf::replies_to<require_atom, table, label>::with<constraint>, caf::reacts_to<retract_atom, constraint>,
    caf::replies_to<solve_atom>::with<result>,
    // The listener gets each `found_solution` before the result is sent.
    caf::replies_to<solve_atom, caf::typed_actor<caf::reacts_to<found_solution>>>::with<result>,
    // For the solve that was asked for last, as `options::steer` does.
    caf::reacts_to<swap_atom, search_swap>,
    // Ends all solves that were asked for so far, as the time limit does.
    caf::reacts_to<stop_atom>>;

using solution_listener = caf::typed_actor<caf::reacts_to<found_solution>>;

/// Its agents run on the same system, and no scheduler thread ever waits for them.
solver_actor spawn_solver(caf::actor_system& system);

/// What a solver's error response stands for. Any other is `unreachable`.
error error_of(const caf::error& response);

}  // namespace entente
