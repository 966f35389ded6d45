// Each adds a propagator to an engine that is not yet sealed.
#pragma once

#include "mac/core/engine.hpp"

#include <entente/detail/model/integer_problem.hpp>

namespace entente::search::mac {

// On bounds, for variables of either kind.

/// With a `sign` of -1, the minimum.
void add_maximum(propagation_engine& engine, std::vector<view> items, view result, integer sign);
void add_product(propagation_engine& engine, view left, view right, view result);
/// Keeps the ends of a bounds variable out of the gaps of its domain.
void add_gaps(propagation_engine& engine, var x, domain values);
/// Acts only once all variables but one are fixed. Each variable occurs once.
void add_test(propagation_engine& engine, std::vector<var> scope, code_test accepts);

// On sets, for bitset variables only.

/// `condition` holds exactly where the two are equal.
void add_equal_iff(propagation_engine& engine, view left, view right, lit condition);
/// The values of `position` are places in `items`.
void add_element(propagation_engine& engine, std::vector<view> items, view position, view result);
/// `rows` holds places of values, or `none` for any. Each variable occurs once.
void add_table(propagation_engine& engine, std::vector<var> scope, const std::vector<index>& rows);
/// Each box has the words of a set for each variable, which occurs once.
void add_boxes(propagation_engine& engine, const std::vector<view>& scope, std::vector<word> boxes);

}  // namespace entente::search::mac
