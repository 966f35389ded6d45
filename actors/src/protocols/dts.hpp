#pragma once

#include "protocol.hpp"

namespace entente::actors {

std::unique_ptr<protocol> make_dts(agent_setup setup);

}  // namespace entente::actors
