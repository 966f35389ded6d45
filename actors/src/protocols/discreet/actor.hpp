#pragma once

#include "agent.hpp"
#include "runtime/agent_actor.hpp"

namespace entente::actors::discreet {

using discreet_actor = caf::typed_actor<takes<state>, takes<turn>, takes<backjump>, takes<propose>,
                                        takes<yes>, takes<no>, takes<gather>, takes<ok>, takes_slices>;

}  // namespace entente::actors::discreet
