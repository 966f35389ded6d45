#pragma once

#include "mac/counting/counter.hpp"

#include <entente/detail/search/strategy.hpp>

namespace entente::search::mac {

/// Null unless the block is several linear equations, and half of its variables have few enough assignments
/// for the memory budget. The block outlives it.
std::unique_ptr<counter> make_halves_counter(const block& local, const settings& chosen);

}  // namespace entente::search::mac
