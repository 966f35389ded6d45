#pragma once

#include "protocol.hpp"

namespace entente::actors {

/// These three need the agents in a chain.
std::unique_ptr<protocol> make_sbt(agent_setup setup);
std::unique_ptr<protocol> make_afc(agent_setup setup);
std::unique_ptr<protocol> make_afc_ng(agent_setup setup);

std::unique_ptr<protocol> make_afc_tree(agent_setup setup);

}  // namespace entente::actors
