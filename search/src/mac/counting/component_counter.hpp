#pragma once

#include "mac/counting/counter.hpp"

#include <entente/detail/search/strategy.hpp>

namespace entente::search::mac {

/// The block outlives it. Where its branch outgrows the memory budget, it gets no further.
std::unique_ptr<counter> make_component_counter(const block& local, const settings& chosen);

}  // namespace entente::search::mac
