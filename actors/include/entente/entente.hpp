// All that an application needs to build a problem and solve it. Files are in <entente/formats.hpp>.
#pragma once

#include <entente/actors/network.hpp>
#include <entente/actors/plan.hpp>
#include <entente/actors/solve.hpp>
#include <entente/actors/solver.hpp>
#include <entente/model/check.hpp>
#include <entente/model/constraints.hpp>
#include <entente/model/problem.hpp>
#include <entente/model/text.hpp>

#include <string_view>

namespace entente {

/// "major.minor.patch"
std::string_view version();

}  // namespace entente
