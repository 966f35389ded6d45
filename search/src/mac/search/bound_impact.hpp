// Values chosen by their effect on the objective (Fages and Prud'homme 2017): each is tried and propagated, and
// the one that leaves the lowest bound wins.
#pragma once

#include "mac/search/learning_search.hpp"

#include <random>

namespace entente::search::mac {

/// At a fixed point, where `x` is open. Of many values it tries both ends and a sample. Ties go to `usual`.
integer value_by_impact(learning_search& search, var x, var total, integer usual, std::mt19937_64& random);

}  // namespace entente::search::mac
