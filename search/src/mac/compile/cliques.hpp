#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

/// Finds cliques in the graph of "not equal", and adds to them the reasoning of an all-different.
/// `covered` lists the scopes that have it already.
void strengthen_cliques(builder& build, const std::vector<std::vector<view>>& covered);

/// Each is a list of items and how many values they take. That is at least the size of a clique among them.
void bound_value_counts(builder& build, const std::vector<std::pair<std::vector<view>, form>>& counts);

/// Cliques of at least that size, which between them hold most of the edges that no `covered` set holds.
std::vector<std::vector<var>> covering_cliques(const std::vector<std::pair<var, var>>& edges,
                                               const std::vector<std::vector<var>>& covered,
                                               std::size_t least_size);

}  // namespace entente::search::mac
