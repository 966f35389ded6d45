#pragma once

#include <entente/detail/model/integer_problem.hpp>
#include <entente/detail/model/interruption.hpp>

namespace entente {

/// Appends the parts of `as_pairs(global)`, which may be millions.
void add_pairs(const expression& global, std::vector<relation>& constraints, const interruption& stop);

}  // namespace entente
