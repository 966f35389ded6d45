#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

void require_distinct(builder& build, const std::vector<view>& items);
/// For bitset views of different variables. `all` is the union of their values.
void strengthen_distinct(builder& build, const std::vector<view>& items, const domain& all);

}  // namespace entente::search::mac
