#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

/// The values that any of the items can take.
domain values_of(const builder& build, const std::vector<view>& items);

/// Only the exceptions may repeat.
void require_distinct(builder& build, const std::vector<view>& items, const domain& exceptions = {});
/// For items that differ already. They are bitsets.
void strengthen_distinct(builder& build, const std::vector<view>& items);

}  // namespace entente::search::mac
