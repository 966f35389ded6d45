// Propagators made of others, so that a costly one runs only where it has a chance to pay.
#pragma once

#include "mac/core/engine.hpp"

namespace entente::search::mac {

/// For one that only strengthens. The longer it has pruned nothing, the more calls it sits out, except on
/// level 0. One that takes quadratic time gives the number of its items.
std::unique_ptr<propagator> backing_off(std::unique_ptr<propagator> costly, std::size_t quadratic_in = 0);

/// The second runs only when the first has nothing left to do, and must list its reasons at once.
std::unique_ptr<propagator> in_turn(std::unique_ptr<propagator> first, std::unique_ptr<propagator> second);

}  // namespace entente::search::mac
